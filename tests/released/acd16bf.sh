# How the first release wrote the folder of this name. `scripts/released fixtures` runs it.
# shellcheck shell=bash

render() { perlin render --quiet --backend cpu "$@"; }

render --size 24 --depth 16 -o image-defaults-16.png
render terrain --size 24x16 --seed 7 -o image-terrain-8.png
render caustics --size 12 --frames 3 --loop -o image-caustics-8.apng
render marble --size 16 --depth 16 --compression small -o image-marble-16.tiff
render --size 16 --basis simplex --octaves 4 --warp 0.5 --normalize -o image-simplex-32.tiff
render wood --size 16 -o image-wood-32.exr
render cloud-volume --size 8x8x4 --depth 32 --mips -o image-volume-32.ktx2

tiles=(terrain --map height --size 33 --tiles 17 --overlap 1 --depth 16 --shard 1/2)
render "${tiles[@]}" -o 'tiles_{x}_{y}.png'
render "${tiles[@]}" -o 'raw_{x}_{y}.r16'
render --size 12 --frames 4 --loop --depth 16 --shard 1/2 -o 'frames_{frame}.png'
