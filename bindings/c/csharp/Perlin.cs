// wgpu-perlin for C#. In Unity, put this file anywhere under Assets, and the library in Assets/Plugins.
// It needs no unsafe code. Threads may share a sampler or an engine, and a recipe while none of them changes it.

using System;
using System.Runtime.InteropServices;
using System.Text;

namespace WgpuPerlin
{
    /// <summary>A failure, with its cause and its remedy.</summary>
    public sealed class PerlinException : Exception
    {
        internal PerlinException(string message) : base(message) { }
    }

    /// <summary>Samples lie slice by slice and row by row from the top, with their channels side by side.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Layout
    {
        public uint Width, Height, Slices, Channels;

        public long SampleCount => (long)Width * Height * Slices * Channels;
    }

    /// <summary>A square or a box of an endless world. Its position counts chunks.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Chunk
    {
        public long X, Y, Z;
        public uint Width, Height, Depth;
        /// <summary>Each level of detail doubles the distance between samples.</summary>
        public uint Lod;
        /// <summary>Gives each side one sample more, as a mesh needs.</summary>
        [MarshalAs(UnmanagedType.Bool)] public bool SharedBorder;

        public static Chunk Flat(long x, long y, uint side) =>
            new Chunk { X = x, Y = y, Width = side, Height = side, Depth = 1 };

        public static Chunk Volume(long x, long y, long z, uint side) =>
            new Chunk { X = x, Y = y, Z = z, Width = side, Height = side, Depth = side };
    }

    /// <summary>The ground at one point, and how much it rises per cell.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct Probe
    {
        public float Height, GradientX, GradientY, GradientZ;
    }

    /// <summary>One point of a scatter. Its place and its radius are in cells, and it is turned in degrees.</summary>
    [StructLayout(LayoutKind.Sequential)]
    public struct ScatterPoint
    {
        public ulong Id;
        public double X, Y;
        public float Height, Radius, Rotate, Stretch;
    }

    /// <summary>What to draw.</summary>
    public sealed class Recipe : NativeObject
    {
        Recipe(IntPtr pointer) : base(pointer) { }

        /// <summary>Reads TOML or JSON. It opens no file.</summary>
        public static Recipe FromText(string source)
        {
            Check(perlin_recipe_from_text(Utf8(source), out IntPtr pointer));
            return new Recipe(pointer);
        }

        public static Recipe FromPreset(string name)
        {
            Check(perlin_recipe_from_preset(Utf8(name), out IntPtr pointer));
            return new Recipe(pointer);
        }

        /// <summary>Sets any key, such as "field.land.octaves", to a value that is written as in a recipe file.</summary>
        public void Set(string key, string value) => Check(perlin_recipe_set(this, Utf8(key), Utf8(value)));

        public void SetParameter(string name, double value) => Check(perlin_recipe_set_parameter(this, Utf8(name), value));

        /// <summary>Copies pixels, row by row from the top, to the fields that have <c>image = path</c>.</summary>
        public void SetImage(string path, uint width, uint height, float[] pixels) =>
            Check(perlin_recipe_set_image(this, Utf8(path), width, height, pixels, Count(pixels)));

        public Layout Layout
        {
            get
            {
                Check(perlin_recipe_layout(this, out Layout layout));
                return layout;
            }
        }

        protected override void Free() => perlin_recipe_free(handle);

        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_recipe_from_text(byte[] source, out IntPtr recipe);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_recipe_from_preset(byte[] name, out IntPtr recipe);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_recipe_set(Recipe recipe, byte[] key, byte[] value);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_recipe_set_parameter(Recipe recipe, byte[] name, double value);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_recipe_set_image(Recipe recipe, byte[] path, uint width, uint height, float[] pixels, UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_recipe_layout(Recipe recipe, out Layout layout);
        [DllImport(Library, CallingConvention = Cdecl)] static extern void perlin_recipe_free(IntPtr recipe);
    }

    /// <summary>A recipe's texture, carried on in every direction. It works on the thread that calls it.</summary>
    public sealed class Sampler : NativeObject
    {
        /// <summary>Later changes to the recipe do not reach the sampler.</summary>
        public Sampler(Recipe recipe) : base(IntPtr.Zero) => Check(perlin_sampler_new(recipe, out handle));

        /// <summary>Fills exactly the chunk's samples times the recipe's channels.</summary>
        public void Fill(Chunk chunk, float[] values) => Check(perlin_sampler_chunk(this, ref chunk, values, Count(values)));

        /// <summary>Fills the recipe's channels at each point, which is x, y and z in cells from the first texel.</summary>
        public void FillPoints(double[] xyz, float[] values)
        {
            if (xyz == null || xyz.Length % 3 != 0) throw new ArgumentException("Give three numbers for each point.", nameof(xyz));
            Check(perlin_sampler_points(this, xyz, (UIntPtr)(xyz.Length / 3), values, Count(values)));
        }

        /// <summary>The points of the scatter with this name that lie in a chunk.</summary>
        public ScatterPoint[] Scatter(string name, Chunk chunk)
        {
            Check(perlin_sampler_scatter(this, Utf8(name), ref chunk, null, UIntPtr.Zero, out UIntPtr count));
            var points = new ScatterPoint[(long)count];
            Check(perlin_sampler_scatter(this, Utf8(name), ref chunk, points, count, out count));
            return points;
        }

        public Probe Probe(double x, double y, double z = 0)
        {
            Check(perlin_sampler_probe(this, x, y, z, out Probe probe));
            return probe;
        }

        /// <summary>The ground of a globe in a direction from its centre. North is along y.</summary>
        public Probe ProbeToward(double x, double y, double z)
        {
            Check(perlin_sampler_probe_toward(this, x, y, z, out Probe probe));
            return probe;
        }

        protected override void Free() => perlin_sampler_free(handle);

        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_sampler_new(Recipe recipe, out IntPtr sampler);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_sampler_chunk(Sampler sampler, ref Chunk chunk, [Out] float[] values, UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_sampler_points(Sampler sampler, double[] xyz, UIntPtr pointCount, [Out] float[] values, UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_sampler_scatter(Sampler sampler, byte[] name, ref Chunk chunk, [Out] ScatterPoint[] points, UIntPtr capacity, out UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_sampler_probe(Sampler sampler, double x, double y, double z, out Probe probe);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_sampler_probe_toward(Sampler sampler, double x, double y, double z, out Probe probe);
        [DllImport(Library, CallingConvention = Cdecl)] static extern void perlin_sampler_free(IntPtr sampler);
    }

    /// <summary>Renders whole textures into arrays of exactly <see cref="Layout.SampleCount"/> items.</summary>
    public sealed class Engine : NativeObject
    {
        /// <summary>Opens "auto", "gpu", "cpu" or "reference". With 0 threads it takes one for each core.</summary>
        public Engine(string backend, uint threads = 0) : base(IntPtr.Zero) => Check(perlin_engine_new(Utf8(backend), threads, out handle));

        public void Render(Recipe recipe, byte[] samples) => Check(perlin_engine_render(this, recipe, 8, samples, Count(samples)));

        public void Render(Recipe recipe, ushort[] samples) => Check(perlin_engine_render(this, recipe, 16, samples, Count(samples)));

        public void Render(Recipe recipe, float[] samples) => Check(perlin_engine_render(this, recipe, 32, samples, Count(samples)));

        protected override void Free() => perlin_engine_free(handle);

        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_engine_new(byte[] backend, uint threads, out IntPtr engine);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_engine_render(Engine engine, Recipe recipe, uint depth, [Out] byte[] samples, UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_engine_render(Engine engine, Recipe recipe, uint depth, [Out] ushort[] samples, UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern int perlin_engine_render(Engine engine, Recipe recipe, uint depth, [Out] float[] samples, UIntPtr count);
        [DllImport(Library, CallingConvention = Cdecl)] static extern void perlin_engine_free(IntPtr engine);
    }

    /// <summary>One of the library's objects. Dispose frees it, and else the garbage collector does.</summary>
    public abstract class NativeObject : SafeHandle
    {
#if (UNITY_IOS || UNITY_TVOS || UNITY_VISIONOS || UNITY_WEBGL) && !UNITY_EDITOR
        // These link the static library into the program.
        internal const string Library = "__Internal";
#else
        internal const string Library = "perlin";
#endif
        internal const CallingConvention Cdecl = CallingConvention.Cdecl;

        internal NativeObject(IntPtr pointer) : base(IntPtr.Zero, true) => SetHandle(pointer);

        public override bool IsInvalid => handle == IntPtr.Zero;

        protected abstract void Free();

        protected override bool ReleaseHandle()
        {
            Free();
            return true;
        }

        internal static byte[] Utf8(string text) => text == null ? null : Encoding.UTF8.GetBytes(text + "\0");

        internal static UIntPtr Count(Array items) => (UIntPtr)(items?.LongLength ?? 0);

        internal static void Check(int status)
        {
            if (status != 0) throw new PerlinException(Marshal.PtrToStringUTF8(perlin_last_error()));
        }

        [DllImport(Library, CallingConvention = Cdecl)] static extern IntPtr perlin_last_error();
    }
}
