// What island.c does, in C#.

using System;
using System.IO;
using System.Linq;
using System.Text;
using WgpuPerlin;

static class Island
{
    static void Main()
    {
        using (var island = Recipe.FromPreset("island"))
        using (var engine = new Engine("cpu"))
        {
            island.Set("size", "128");
            var rgb = new byte[island.Layout.SampleCount];
            engine.Render(island, rgb);
            File.WriteAllBytes("island.ppm", Encoding.ASCII.GetBytes("P6 128 128 255\n").Concat(rgb).ToArray());
        }

        using (var hills = Recipe.FromText("seed = 7\n[[layer]]\noctaves = 6"))
        using (var world = new Sampler(hills))
        {
            var chunk = Chunk.Flat(4, 4000000, 32);
            chunk.SharedBorder = true;
            var heights = new float[33 * 33];
            world.Fill(chunk, heights);
            Probe ground = world.Probe(1, 1e6);
            Console.WriteLine(FormattableString.Invariant($"The chunk's corner is at {heights[0]:F4}, and the ground there at {ground.Height:F4}"));
            try
            {
                hills.Set("layer[0].octaves", "many");
            }
            catch (PerlinException error)
            {
                Console.Error.WriteLine(error.Message);
            }
        }
    }
}
