// wgpu-perlin for C. cbindgen wrote this file; `scripts/bindings header` writes it again.
//
// Errors. A function that returns a perlin_status has changed nothing if that is not PERLIN_OK, except that a failed render
// may have filled part of its buffer. perlin_last_error() then says why. No function prints, exits or unwinds.
//
// Pointers. Each is null, which is an error, or valid for the length that goes with it. Text is UTF-8 and ends with a zero.
// Buffers do not overlap, and no pointer is kept after the call. An object is used no more once it has been freed.
//
// Threads. Any number of threads may use an object at once through pointers to const. While one thread changes or frees
// it, no other may use it. A sampler works on the thread that calls it, and an engine has threads of its own.


#ifndef PERLIN_H
#define PERLIN_H

#include <stddef.h>
#include <stdint.h>

// How a call ended.
typedef enum perlin_status {
  // It did its work.
  PERLIN_OK = 0,
  // The recipe or an argument is at fault.
  PERLIN_BAD_INPUT = 1,
  // There is no GPU, or it failed.
  PERLIN_FAILED = 2,
  // The library has a bug.
  PERLIN_BUG = 3,
} perlin_status;

// An open back end, with its threads. Opening a GPU takes time, so keep one for many renders.
typedef struct perlin_engine perlin_engine;

// Buffers that are filled again and again. Give each thread its own.
typedef struct perlin_mesh perlin_mesh;

// What to draw.
typedef struct perlin_recipe perlin_recipe;

// A recipe's texture, carried on in every direction, on the CPU.
typedef struct perlin_sampler perlin_sampler;

// A square or a box of samples. Sample i along an axis is texel (position * size + i) * 2^lod.
typedef struct perlin_chunk {
  // Along x, y and z, counted in chunks.
  int64_t position[3];
  // Samples along x, y and z. A flat chunk has 1 along z.
  uint32_t size[3];
  // The level of detail, up to 30.
  uint32_t lod;
  // If it is not 0, each side has one sample more, as a mesh needs. A flat chunk stays flat.
  uint32_t shared_border;
} perlin_chunk;

// Triangles with y up, which run anticlockwise as seen from outside. The pointers hold until the mesh is filled again, or freed.
typedef struct perlin_mesh_arrays {
  // Three floats for each vertex.
  const float *positions;
  const float *normals;
  // Two for each vertex; or null, for a volume.
  const float *uvs;
  // Three for each triangle.
  const uint32_t *indices;
  size_t vertex_count;
  size_t triangle_count;
} perlin_mesh_arrays;

// A square of a cube's face, as a quadtree over a globe has them.
typedef struct perlin_patch {
  // From 0 to 5, for +x, -x, +y, -y, +z and -z.
  uint32_t face;
  // The face is cut into 2^level by 2^level patches.
  uint32_t level;
  // Its column and row among those.
  uint32_t position[2];
  // Along a side.
  uint32_t quads;
  // That of the ground at a height of 0.
  double radius;
} perlin_patch;

// The samples of a render lie slice by slice and row by row from the top, with their channels side by side.
typedef struct perlin_layout {
  uint32_t width;
  uint32_t height;
  // Frames, slices of a volume, or faces of a cube.
  uint32_t slices;
  uint32_t channels;
} perlin_layout;

// One point of a scatter.
typedef struct perlin_scatter_point {
  // The same in every chunk and on every machine.
  uint64_t id;
  // x and y, in cells from the first texel.
  double position[2];
  float height;
  // In cells.
  float radius;
  // In degrees, anticlockwise.
  float rotate;
  float stretch;
} perlin_scatter_point;

// The ground at one point.
typedef struct perlin_probe {
  float height;
  // How much the height rises per cell along x, y and z.
  float gradient[3];
} perlin_probe;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Opens "auto", "gpu", "cpu" or "reference". With 0 threads it takes one for each core.
enum perlin_status perlin_engine_new(const char *backend,
                                     uint32_t threads,
                                     struct perlin_engine **engine);

// Fills exactly the samples of the recipe's layout: uint8_t for a depth of 8, uint16_t for 16, and float for 32.
enum perlin_status perlin_engine_render(const struct perlin_engine *engine,
                                        const struct perlin_recipe *recipe,
                                        uint32_t depth,
                                        void *samples,
                                        size_t sample_count);

// Waits for the engine's threads to end. Does nothing for null.
void perlin_engine_free(struct perlin_engine *engine);

enum perlin_status perlin_mesh_new(struct perlin_mesh **mesh);

// Fills a mesh with a chunk's ground, or for a chunk with a depth the surface at the recipe's isolevel. Positions count from the
// origin, in the mesh's own axes and units. Neighbours with one origin and one level of detail share their borders exactly.
enum perlin_status perlin_sampler_mesh(const struct perlin_sampler *sampler,
                                       const struct perlin_chunk *chunk,
                                       double origin_x,
                                       double origin_y,
                                       double origin_z,
                                       struct perlin_mesh *mesh,
                                       struct perlin_mesh_arrays *arrays);

// Fills a mesh with a patch of a globe.
enum perlin_status perlin_sampler_patch_mesh(const struct perlin_sampler *sampler,
                                             const struct perlin_patch *patch,
                                             struct perlin_mesh *mesh,
                                             struct perlin_mesh_arrays *arrays);

// Null is allowed.
void perlin_mesh_free(struct perlin_mesh *mesh);

// Reads TOML or JSON. It opens no file.
enum perlin_status perlin_recipe_from_text(const char *source, struct perlin_recipe **recipe);

// Makes a built-in recipe, such as "terrain".
enum perlin_status perlin_recipe_from_preset(const char *name, struct perlin_recipe **recipe);

// Sets any key, such as "size" or "field.land.octaves", to a value that is written as in a recipe file.
enum perlin_status perlin_recipe_set(struct perlin_recipe *recipe,
                                     const char *key,
                                     const char *value);

// Changes a parameter that the recipe has. It parses nothing, and leads to no new shader.
enum perlin_status perlin_recipe_set_parameter(struct perlin_recipe *recipe,
                                               const char *name,
                                               double value);

// Copies width * height floats, row by row, to the fields that have `image = path`.
enum perlin_status perlin_recipe_set_image(struct perlin_recipe *recipe,
                                           const char *path,
                                           uint32_t width,
                                           uint32_t height,
                                           const float *pixels,
                                           size_t pixel_count);

// Checks that the recipe's keys go together, and tells the size of its render.
enum perlin_status perlin_recipe_layout(const struct perlin_recipe *recipe,
                                        struct perlin_layout *layout);

// Does nothing for null. Samplers that were made from the recipe live on.
void perlin_recipe_free(struct perlin_recipe *recipe);

// Makes a sampler of the recipe as it is now, and first its bakes, if it has any.
enum perlin_status perlin_sampler_new(const struct perlin_recipe *recipe,
                                      struct perlin_sampler **sampler);

// Fills exactly the chunk's samples times the recipe's channels.
enum perlin_status perlin_sampler_chunk(const struct perlin_sampler *sampler,
                                        const struct perlin_chunk *chunk,
                                        float *values,
                                        size_t value_count);

// Lists the points of the scatter with this name that lie in a chunk. It sets count to how many there are, and fills as many as
// capacity has room for. So if count is the greater, call again with more room.
enum perlin_status perlin_sampler_scatter(const struct perlin_sampler *sampler,
                                          const char *name,
                                          const struct perlin_chunk *chunk,
                                          struct perlin_scatter_point *points,
                                          size_t capacity,
                                          size_t *count);

// Fills exactly point_count times the recipe's channels. A point is x, y and z, in cells from the first texel.
enum perlin_status perlin_sampler_points(const struct perlin_sampler *sampler,
                                         const double *xyz,
                                         size_t point_count,
                                         float *values,
                                         size_t value_count);

// Gives the ground at one point, in cells from the first texel.
enum perlin_status perlin_sampler_probe(const struct perlin_sampler *sampler,
                                        double x,
                                        double y,
                                        double z,
                                        struct perlin_probe *probe);

// Gives the ground of a globe in a direction from its centre. North is along y.
enum perlin_status perlin_sampler_probe_toward(const struct perlin_sampler *sampler,
                                               double x,
                                               double y,
                                               double z,
                                               struct perlin_probe *probe);

// Does nothing for null.
void perlin_sampler_free(struct perlin_sampler *sampler);

// One line on this thread's last failure, with its cause and its remedy. It is never null, and lasts until the thread's next
// failure.
const char *perlin_last_error(void);

#ifdef __cplusplus
} // extern "C"
#endif // __cplusplus

#endif /* PERLIN_H */
