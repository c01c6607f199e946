/* compile_hlsl.exe dxc|fxc PROFILE ENTRY FILE...: compiles each file, and prints the processor's seconds for it.
 * FXC gets the one flag that wgpu gives it, and DXC none.
 *
 * The compilers come as DLLs only, so this loads dxcompiler.dll or d3dcompiler_47.dll from its folder.
 */

#include <stdio.h>
#include <string.h>
#include <windows.h>

/* A COM object is a pointer to its table of methods. The first three are IUnknown's. */
typedef void (***Object)(void);
#define CALL(type, object, index, ...) ((type)(*(object))[index])(object, ##__VA_ARGS__)

typedef struct {
    const void *text;
    SIZE_T length;
    UINT encoding;
} DxcBuffer;

static const UINT ENABLE_STRICTNESS = 1 << 11;
static const GUID DXC_CLASS = {0x73e22d93, 0xe6ce, 0x47f3, {0xb5, 0xbf, 0xf0, 0x66, 0x4f, 0x39, 0xc1, 0xb0}};
static const GUID DXC_COMPILER3 = {0x228b4687, 0x5a6a, 0x4730, {0x90, 0x0c, 0x97, 0x02, 0xb2, 0x20, 0x3f, 0x54}};
static const GUID DXC_RESULT = {0xcedb484a, 0xd4e9, 0x445a, {0xb9, 0x91, 0xca, 0x21, 0xca, 0x15, 0x7d, 0xc2}};

static void (*load(const char *library, const char *name))(void) {
    return (void (*)(void))GetProcAddress(LoadLibraryA(library), name);
}

static HRESULT dxc(const char *text, size_t length, const char *profile, const char *entry, Object *messages) {
    wchar_t wide_profile[64], wide_entry[64];
    mbstowcs(wide_profile, profile, 64);
    mbstowcs(wide_entry, entry, 64);
    const wchar_t *arguments[] = {L"-T", wide_profile, L"-E", wide_entry};
    DxcBuffer source = {text, length, CP_UTF8};
    Object compiler, result;
    HRESULT status;
    typedef HRESULT (*Create)(const GUID *, const GUID *, Object *);
    typedef HRESULT (*Compile)(Object, DxcBuffer *, const wchar_t **, UINT, void *, const GUID *, Object *);
    ((Create)load("dxcompiler.dll", "DxcCreateInstance"))(&DXC_CLASS, &DXC_COMPILER3, &compiler);
    CALL(Compile, compiler, 3, &source, arguments, 4, NULL, &DXC_RESULT, &result);
    CALL(HRESULT(*)(Object, HRESULT *), result, 3, &status);
    CALL(HRESULT(*)(Object, Object *), result, 5, messages);
    return status;
}

static HRESULT fxc(const char *text, size_t length, const char *profile, const char *entry, Object *messages) {
    typedef HRESULT (*Compile)(const void *, SIZE_T, const char *, void *, void *, const char *, const char *, UINT,
                               UINT, Object *, Object *);
    Object code;
    Compile compile = (Compile)load("d3dcompiler_47.dll", "D3DCompile");
    return compile(text, length, "shader", NULL, NULL, entry, profile, ENABLE_STRICTNESS, 0, &code, messages);
}

static double processor_seconds(void) {
    FILETIME created, ended, in_kernel, in_program;
    GetProcessTimes(GetCurrentProcess(), &created, &ended, &in_kernel, &in_program);
    /* They count tenths of a microsecond. */
    return 1e-7 * (4294967296.0 * (in_kernel.dwHighDateTime + in_program.dwHighDateTime) + in_kernel.dwLowDateTime +
                   in_program.dwLowDateTime);
}

int main(int count, char **arguments) {
    static char text[1 << 22];
    int failures = 0;
    for (int i = 4; i < count; i++) {
        size_t length = fread(text, 1, sizeof text, fopen(arguments[i], "rb"));
        Object messages = NULL;
        double started = processor_seconds();
        if (FAILED((strcmp(arguments[1], "dxc") ? fxc : dxc)(text, length, arguments[2], arguments[3], &messages))) {
            failures++;
            fprintf(stderr, "%s:\n%.1500s\n", arguments[i], messages ? CALL(char *(*)(Object), messages, 3) : "");
        }
        printf("%s %.3f\n", arguments[i], processor_seconds() - started);
    }
    return failures > 0;
}
