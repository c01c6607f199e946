// Null pointers, short buffers and bad text are errors that say why. It is compiled as C++, to try the header there too.

#include <assert.h>
#include <math.h>
#include <string.h>

#include "perlin.h"

#define REFUSED(call, words) assert((call) == PERLIN_BAD_INPUT && strstr(perlin_last_error(), words))

int main(void) {
    perlin_recipe *recipe = NULL;
    perlin_sampler *sampler = NULL;
    perlin_engine *engine = NULL;
    float pixels[4] = {0.125f, 0.25f, 0.5f, 1.0f}, values[5] = {0};
    double points[6] = {0, 0, 0, NAN, 0, 0};
    perlin_chunk chunk = {{0, 0, 0}, {2, 2, 1}, 0, 0};
    perlin_probe probe;
    perlin_scatter_point trees[2] = {};
    size_t count = 0;

    assert(!strcmp(perlin_last_error(), ""));
    REFUSED(perlin_recipe_from_text(NULL, &recipe), "source is null");
    REFUSED(perlin_recipe_from_text("sead = 1", &recipe), "seed");
    REFUSED(perlin_recipe_from_preset("\xff", &recipe), "UTF-8");
    REFUSED(perlin_recipe_from_preset("mud", NULL), "null");
    REFUSED(perlin_recipe_set(NULL, "seed", "1"), "recipe is null");
    REFUSED(perlin_engine_new("tpu", 0, &engine), "cpu");
    assert(!recipe && !engine);

    const char *source = "size = 2\nscatter.trees = 1\nparameter.k = 1\nfield.a.image = 'mine'\n[[layer]]\nformula = 'k * a'";
    assert(perlin_recipe_from_text(source, &recipe) == PERLIN_OK);
    REFUSED(perlin_sampler_new(recipe, &sampler), "opens no file");
    REFUSED(perlin_recipe_set_image(recipe, "mine", 2, 2, pixels, 3), "4 pixels");
    REFUSED(perlin_recipe_set_image(recipe, "other", 2, 2, pixels, 4), "mine");
    REFUSED(perlin_recipe_set_parameter(recipe, "j", 2), "parameter");
    REFUSED(perlin_recipe_layout(recipe, NULL), "layout is null");
    assert(perlin_recipe_set_image(recipe, "mine", 2, 2, pixels, 4) == PERLIN_OK);
    assert(perlin_recipe_set_parameter(recipe, "k", 0.5) == PERLIN_OK);
    assert(perlin_sampler_new(recipe, &sampler) == PERLIN_OK && perlin_engine_new("cpu", 1, &engine) == PERLIN_OK);

    REFUSED(perlin_sampler_chunk(sampler, &chunk, values, 3), "has 4");
    REFUSED(perlin_sampler_chunk(sampler, &chunk, NULL, 4), "values is null");
    REFUSED(perlin_sampler_chunk(sampler, NULL, values, 4), "chunk is null");
    REFUSED(perlin_sampler_points(sampler, points, 2, values, 2), "point 1");
    REFUSED(perlin_sampler_points(sampler, points, SIZE_MAX, values, 2), "memory");
    REFUSED(perlin_sampler_probe_toward(sampler, 1, 0, 0, &probe), "globe");
    REFUSED(perlin_sampler_scatter(sampler, "tree", &chunk, trees, 2, &count), "trees");
    REFUSED(perlin_sampler_scatter(sampler, "trees", &chunk, trees, 2, NULL), "count is null");
    assert(perlin_sampler_scatter(sampler, "trees", &chunk, trees, 1, &count) == PERLIN_OK);
    assert(count > 25 && count < 42 && trees[0].radius == 0.5f && trees[1].radius == 0);
    perlin_mesh *mesh = NULL;
    perlin_mesh_arrays arrays;
    perlin_patch patch = {0, 0, {0, 0}, 4, 1};
    assert(perlin_mesh_new(&mesh) == PERLIN_OK);
    REFUSED(perlin_sampler_mesh(sampler, &chunk, 0, 0, 0, NULL, &arrays), "mesh is null");
    REFUSED(perlin_sampler_mesh(sampler, &chunk, NAN, 0, 0, mesh, &arrays), "origin");
    REFUSED(perlin_sampler_patch_mesh(sampler, &patch, mesh, &arrays), "globe");
    assert(perlin_sampler_mesh(sampler, &chunk, 1, 0, 0, mesh, &arrays) == PERLIN_OK);
    assert(arrays.vertex_count == 9 && arrays.triangle_count == 8 && arrays.positions[3] == 3 && arrays.indices[1] == 3);
    perlin_mesh_free(mesh);
    REFUSED(perlin_engine_render(engine, recipe, 32, values, 3), "has 4");
    REFUSED(perlin_engine_render(engine, recipe, 24, values, 4), "depth");
    REFUSED(perlin_engine_render(engine, recipe, 32, (char *)values + 1, 4), "aligned");
    assert(values[0] == 0);
    assert(perlin_engine_render(engine, recipe, 32, values, 4) == PERLIN_OK && values[0] == 0.0625f && values[3] == 0.5f);

    perlin_sampler_free(NULL);
    perlin_sampler_free(sampler);
    perlin_engine_free(engine);
    perlin_recipe_free(recipe);
}
