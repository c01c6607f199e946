// Writes an island as island.ppm, and asks for the ground far from it.

#include <stdio.h>
#include <stdlib.h>

#include "perlin.h"

static void check(perlin_status status) {
    if (status != PERLIN_OK) {
        fprintf(stderr, "%s\n", perlin_last_error());
        exit(EXIT_FAILURE);
    }
}

int main(void) {
    perlin_recipe *island;
    perlin_layout layout;
    check(perlin_recipe_from_preset("island", &island));
    check(perlin_recipe_set(island, "size", "128"));
    check(perlin_recipe_layout(island, &layout));

    perlin_engine *engine;
    size_t count = (size_t)layout.width * layout.height * layout.channels;
    uint8_t *rgb = calloc(count, 1);
    check(perlin_engine_new("cpu", 0, &engine));
    check(perlin_engine_render(engine, island, 8, rgb, count));
    FILE *file = fopen("island.ppm", "wb");
    if (!file) return EXIT_FAILURE;
    fprintf(file, "P6 %u %u 255\n", layout.width, layout.height);
    fwrite(rgb, 1, count, file);
    fclose(file);
    free(rgb);
    perlin_engine_free(engine);
    perlin_recipe_free(island);

    perlin_recipe *hills;
    perlin_sampler *world;
    check(perlin_recipe_from_text("seed = 7\n[[layer]]\noctaves = 6", &hills));
    check(perlin_sampler_new(hills, &world));
    perlin_recipe_free(hills);

    float heights[33 * 33];
    perlin_chunk chunk = {.position = {4, 4000000, 0}, .size = {32, 32, 1}, .shared_border = 1};
    perlin_probe ground;
    check(perlin_sampler_chunk(world, &chunk, heights, 33 * 33));
    check(perlin_sampler_probe(world, 1.0, 1e6, 0.0, &ground));
    printf("The chunk's corner is at %.4f, and the ground there at %.4f\n", heights[0], ground.height);
    perlin_sampler_free(world);
    return EXIT_SUCCESS;
}
