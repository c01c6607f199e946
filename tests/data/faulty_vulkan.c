/* A libvulkan.so.1 that passes every call on to the real one, but fails some on request.
 *
 * It goes on LD_LIBRARY_PATH. A fault is on while a file of its name is in the folder $FAULTS:
 *
 *   lost         waits and fences report a lost device, from the third on
 *   allocation   vkAllocateMemory runs out of memory
 *   compile      compute pipelines do not compile, after the two that wgpu makes for itself
 *   hardware     the adapter claims to be a discrete GPU
 *   surface      the window's surface is lost; making a new one removes the file
 *
 * Command buffers that are begun are counted in the length of $FAULTS/command-buffers. REAL_LOADER is
 * the real library's path. Handles are pointers and results are ints, so no Vulkan header is needed.
 */

#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { OUT_OF_DEVICE_MEMORY = -2, DEVICE_LOST = -4, SURFACE_LOST = -1000000000, INVALID_SHADER = -1000012000 };

typedef void (*Function)(void);
typedef Function (*Lookup)(void *owner, const char *name);

static const char *path_of(const char *fault) {
    static _Thread_local char path[4096];
    snprintf(path, sizeof path, "%s/%s", getenv("FAULTS"), fault);
    return path;
}

static int is_on(const char *fault) { return access(path_of(fault), F_OK) == 0; }

static int is_lost(void) {
    static _Atomic int waits;
    return is_on("lost") && ++waits >= 3;
}

static int fails_to_compile(void) {
    static _Atomic int pipelines;
    return ++pipelines > 2 && is_on("compile");
}

static int count_command_buffer(void) {
    FILE *tally = fopen(path_of("command-buffers"), "a");
    fputc('.', tally);
    fclose(tally);
    return 0;
}

static int end_surface_fault(void) {
    unlink(path_of("surface"));
    return 0;
}

/* Defines a stand-in that returns `result` if `fails`, and else calls the real function. */
#define STAND_IN(name, parameters, arguments, fails, result) \
    static int(*real_##name) parameters;                     \
    static int faulty_##name parameters { return (fails) ? (result) : real_##name arguments; }

STAND_IN(vkWaitSemaphores, (void *a, void *b, uint64_t c), (a, b, c), is_lost(), DEVICE_LOST)
STAND_IN(vkWaitForFences, (void *a, uint32_t b, void *c, uint32_t d, uint64_t e), (a, b, c, d, e), is_lost(), DEVICE_LOST)
STAND_IN(vkAllocateMemory, (void *a, void *b, void *c, void *d), (a, b, c, d), is_on("allocation"), OUT_OF_DEVICE_MEMORY)
STAND_IN(vkCreateComputePipelines, (void *a, void *b, uint32_t c, void *d, void *e, void *f), (a, b, c, d, e, f),
         fails_to_compile(), INVALID_SHADER)
STAND_IN(vkBeginCommandBuffer, (void *a, void *b), (a, b), count_command_buffer(), 0)
STAND_IN(vkAcquireNextImageKHR, (void *a, void *b, uint64_t c, void *d, void *e, void *f), (a, b, c, d, e, f),
         is_on("surface"), SURFACE_LOST)
STAND_IN(vkCreateXlibSurfaceKHR, (void *a, void *b, void *c, void *d), (a, b, c, d), end_surface_fault(), 0)

static void (*real_vkGetPhysicalDeviceProperties)(void *, uint32_t *);
static void faulty_vkGetPhysicalDeviceProperties(void *adapter, uint32_t *properties) {
    enum { DEVICE_TYPE_FIELD = 4, DISCRETE_GPU = 2 };
    real_vkGetPhysicalDeviceProperties(adapter, properties);
    if (is_on("hardware")) properties[DEVICE_TYPE_FIELD] = DISCRETE_GPU;
}

static Function replaced(const char *name, Function real);

static Lookup real_vkGetDeviceProcAddr;
static Function faulty_vkGetDeviceProcAddr(void *device, const char *name) {
    return replaced(name, real_vkGetDeviceProcAddr(device, name));
}

#define REPLACE(function)                                      \
    if (real && strcmp(name, #function) == 0) {                \
        real_##function = (__typeof__(real_##function))real;   \
        return (Function)faulty_##function;                    \
    }

static Function replaced(const char *name, Function real) {
    REPLACE(vkWaitSemaphores)
    REPLACE(vkWaitForFences)
    REPLACE(vkAllocateMemory)
    REPLACE(vkCreateComputePipelines)
    REPLACE(vkBeginCommandBuffer)
    REPLACE(vkAcquireNextImageKHR)
    REPLACE(vkCreateXlibSurfaceKHR)
    REPLACE(vkGetPhysicalDeviceProperties)
    REPLACE(vkGetDeviceProcAddr)
    return real;
}

Function vkGetInstanceProcAddr(void *instance, const char *name) {
    Lookup real = (Lookup)dlsym(dlopen(REAL_LOADER, RTLD_NOW), "vkGetInstanceProcAddr");
    return replaced(name, real(instance, name));
}
