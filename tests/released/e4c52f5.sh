# How the second release wrote the folder of this name: all that was new in it. `scripts/released fixtures` runs it.
# shellcheck shell=bash

render() { perlin render --quiet --backend cpu "$@"; }

for preset in island biomes mountains mud rust smoke dissolve; do
    render "$preset" --size 12 --depth 16 -o "image-$preset-16.png"
done
for map in roughness metallic occlusion orm; do
    render rust --size 12 --map "$map" --depth 16 -o "image-$map-16.png"
done
render planet --size 16x8 --depth 16 -o image-sphere-16.tiff
render planet --projection cube --size 6 --mips --depth 32 -o image-cube-32.ktx2
render --size 12 --map flow --strength 0.2 --octaves 2 -o image-flow-32.tiff
render --size 6x6x3 --scale 2 --map flow --strength 0.2 --depth 32 -o image-curl-32.ktx2
render --size 12 --basis worley2 --worley border --jitter 0.9 --rotate 20 -o image-border-32.exr
render --size 12 --basis worley --metric chebyshev --octaves 6 --band-limit --depth 16 -o image-metric-16.png
render --size 12 --scale 6 --basis simplex --seamless --equalize --dither -o image-finish-8.png
render --size 12 --scale 2 --frames 3 --drift 5,-2 --erosion 0.3 -o image-drift-8.apng

half=(--depth 16 --shard 1/2)
render mud --size 12 --map color,normal,orm,height --tiles 6x12 "${half[@]}" -o 'maps_{map}_{x}_{y}.png'
render planet --projection cube --size 6 "${half[@]}" -o 'faces_{face}.png'
render planet --projection cube --size 6 --map shaded "${half[@]}" -o 'lit_{face}.png'
render planet --projection cube --size 6 --map shaded --channels rgb "${half[@]}" -o 'litraw_{face}.r16'
render mountains --map height --size 17 --tiles 9 --overlap 1 "${half[@]}" -o 'raw_{x}_{y}.r16'
render --size 8 --seed 1..2 --tiles 4x8 "${half[@]}" -o 'seeds_{seed}_{x}_{y}.png'

# What scripts lean on: the flags with their choices, and the keys of the JSON.
for command in render compare bench inspect view shader recipe completions; do
    perlin "$command" -h >"help-$command.txt"
done
perlin compare --size 8 --backend cpu --json >report-compare.json
perlin inspect --size 64 --json >report-inspect.json
perlin bench --size 64 --json >report-bench.json
