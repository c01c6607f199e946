// A plane holds one float for each texel, from pass to pass.

import package::core::data::{Here, data};

@group(0) @binding(3) var<storage, read_write> planes: array<vec4f>;

fn in_plane(plane: u32, here: Here) -> u32 {
    let is_per_column = (data.batch.column_planes >> plane) & u32(plane < 32u);
    return plane * data.batch.plane_length + here.in_plane - is_per_column * here.to_first_slice;
}

fn read_plane(plane: u32, here: Here) -> vec4f {
    return planes[in_plane(plane, here)];
}

fn difference_in_x(plane: u32, here: Here) -> vec4f {
    let index = in_plane(plane, here);
    let quad = planes[index];
    return vec4(quad.yzw, planes[index + 1u].x) - vec4(planes[index - 1u].w, quad.xyz);
}

fn difference_in_y(plane: u32, here: Here) -> vec4f {
    let index = in_plane(plane, here);
    return planes[index + data.batch.plane_pitch] - planes[index - data.batch.plane_pitch];
}

// `offset` holds the columns and rows to a neighbour, which is seldom a whole number of quads away.
fn read_neighbour(plane: u32, here: Here, offset: vec4u) -> vec4f {
    let index = in_plane(plane, here) + bitcast<u32>(bitcast<i32>(offset.x) >> 2u) + offset.y * data.batch.plane_pitch;
    let left = planes[index];
    let right = planes[index + u32((offset.x & 3u) != 0u)];
    let near = select(left, vec4(left.zw, right.xy), (offset.x & 2u) != 0u);
    let next = select(right.x, right.z, (offset.x & 2u) != 0u);
    return select(near, vec4(near.yzw, next), (offset.x & 1u) != 0u);
}

// Counted from the first plane that the pass fills.
fn write_plane(plane: u32, here: Here, values: vec4f) {
    planes[in_plane(data.settings.first_target + plane, here)] = values;
}
