//! Meshes. `scripts/outside meshes` has other programs read their files.

use std::collections::{BTreeMap, BTreeSet};

use wgpu_perlin::*;

use crate::common::*;

type Bits = [u32; 3];
type Triangle = [[f32; 3]; 3];

fn mesh_of(world: &Sampler, chunk: Chunk, origin: [f64; 3]) -> Mesh {
    let mut mesh = Mesh::default();
    world.fill_mesh(chunk, &MeshOptions::default().origin(origin), &mut mesh).unwrap();
    mesh
}

fn triangles(mesh: &Mesh) -> Vec<Triangle> {
    mesh.triangles.iter().map(|corners| corners.map(|vertex| mesh.positions[vertex as usize])).collect()
}

fn stl_triangles(file: &[u8]) -> Vec<Triangle> {
    let triangles: Vec<_> =
        file[84..].chunks(50).map(|bytes| bytemuck::pod_read_unaligned(&bytes[12..48])).collect();
    assert_eq!(file[80..84], (triangles.len() as u32).to_le_bytes());
    triangles
}

fn facing([a, b, c]: Triangle) -> [f64; 3] {
    let [first, second] = [b, c].map(|to| [0, 1, 2].map(|axis| f64::from(to[axis]) - f64::from(a[axis])));
    [(1, 2), (2, 0), (0, 1)].map(|(p, q)| first[p] * second[q] - first[q] * second[p])
}

fn dot(a: [f64; 3], b: [f32; 3]) -> f64 {
    (0..3).map(|axis| a[axis] * f64::from(b[axis])).sum()
}

/// The edges that have a face on one side only. None may have two on one side.
fn open_edges(triangles: &[Triangle]) -> Vec<[Bits; 2]> {
    let corners =
        triangles.iter().map(|corners| corners.map(|corner| corner.map(|along| (along + 0.0).to_bits())));
    let edges: BTreeSet<_> = corners.flat_map(|[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    assert_eq!(edges.len(), 3 * triangles.len(), "an edge has four faces");
    edges.iter().copied().filter(|&[from, to]| !edges.contains(&[to, from])).collect()
}

fn enclosed(triangles: &[Triangle]) -> f64 {
    assert!(open_edges(triangles).is_empty());
    triangles.iter().map(|&triangle| dot(facing(triangle), triangle[0]) / 6.0).sum()
}

fn assert_faces_its_normals(mesh: &Mesh) {
    for (corners, triangle) in mesh.triangles.iter().zip(triangles(mesh)) {
        assert!(dot(facing(triangle), mesh.normals[corners[0] as usize]) > 0.0);
    }
}

/// Gives how many vertices they share.
fn assert_same_where_they_meet(meshes: &[Mesh]) -> usize {
    let (mut normals, mut shared) = (BTreeMap::new(), 0);
    for (position, normal) in meshes.iter().flat_map(|mesh| mesh.positions.iter().zip(&mesh.normals)) {
        if let Some(known) = normals.insert(position.map(f32::to_bits), normal) {
            assert_eq!(known, normal);
            shared += 1;
        }
    }
    shared
}

#[test]
fn a_vertex_of_ground_is_its_texel_in_the_units_of_the_extent() {
    let recipe = Recipe::new(33).scale(2.0).octaves(3).range([5.0, 9.0]).extent([64.0, 10.0]);
    let (mesh, heights) =
        (mesh_of(&Sampler::new(&recipe).unwrap(), Chunk::flat([0, 0], 32), [0.0; 3]), floats(&recipe));
    for (index, &[x, y, z]) in mesh.positions.iter().enumerate() {
        assert_eq!([x, z], [index % 33, index / 33].map(|texel| 2.0 * texel as f32));
        assert!((y - 2.5 * (heights[index] - 5.0)).abs() < 1e-5);
    }
    let ([_, left, _], [_, right, _], [x, y, _]) =
        (mesh.positions[99 + 4], mesh.positions[99 + 6], mesh.normals[99 + 5]);
    assert!((x / y + (right - left) / 4.0).abs() < 1e-5);
    assert_faces_its_normals(&mesh);
}

#[test]
fn neighbours_share_their_borders_far_from_the_origin() {
    let world = Sampler::new(&Recipe::new([64; 3]).scale(16.0).octaves(3)).unwrap();
    let (far, origin) = (250_000_000, [1e9, 0.0, -1e9]);
    let ground = [[0, 0], [1, 0], [0, 1]]
        .map(|[x, y]| mesh_of(&world, Chunk::flat([far + x, y - far], 8).lod(1), origin));
    assert_eq!(assert_same_where_they_meet(&ground), 18);

    let parts: Vec<_> = (0..8)
        .map(|i| mesh_of(&world, Chunk::volume([far + (i & 1), (i >> 1 & 1) - far, i >> 2], 16), origin))
        .collect();
    assert!(assert_same_where_they_meet(&parts) > 1000);
    let whole = mesh_of(&world, Chunk::volume([far / 2, -far / 2, 0], 32), origin);
    let joined: Vec<_> = parts.iter().flat_map(triangles).collect();
    assert_eq!((joined.len(), open_edges(&joined)), (whole.triangles.len(), open_edges(&triangles(&whole))));
}

#[test]
fn the_patches_of_a_globe_close_it() {
    let world = Sampler::new(&Recipe::preset("planet").unwrap().extent([2.0, 0.01])).unwrap();
    let patch = |face| {
        let mut mesh = Mesh::default();
        world.fill_patch_mesh(Patch::new(face, 0, [0, 0]).quads(24), &mut mesh).map(|()| mesh).unwrap()
    };
    let patches = [0, 1, 2, 3, 4, 5].map(patch);
    patches.iter().for_each(assert_faces_its_normals);
    assert_same_where_they_meet(&patches);
    assert!((4.18..4.32).contains(&enclosed(&patches.iter().flat_map(triangles).collect::<Vec<_>>())));
}

#[test]
fn a_ball_has_its_volume_and_its_normals() {
    let text = "size = '32x32x32'\nscale = 4\nz = 0\nisolevel = 0\nlayer = [{ formula = '1.5 - hypot(x - 2, y - 1.8, z - 2.1)' }]";
    let mesh = mesh_of(
        &Sampler::new(&Recipe::from_toml(text).unwrap()).unwrap(),
        Chunk::volume([0; 3], 32),
        [2.0, 2.1, 1.8],
    );
    assert!((enclosed(&triangles(&mesh)) / (4.5 * std::f64::consts::PI) - 1.0).abs() < 0.01);
    for (position, &normal) in mesh.positions.iter().zip(&mesh.normals) {
        assert!((dot(position.map(f64::from), normal) - 1.5).abs() < 0.005);
    }
    assert_faces_its_normals(&mesh);
}

#[test]
fn a_chunks_mesh_allocates_nothing_the_second_time() {
    let (world, mut mesh) = (Sampler::new(&Recipe::new([64; 3]).octaves(3)).unwrap(), Mesh::default());
    for chunk in [Chunk::volume([1, 2, 3], 16), Chunk::flat([1, 2], 16)] {
        let mut fill = || world.fill_mesh(chunk, &MeshOptions::default(), &mut mesh).unwrap();
        fill();
        assert_eq!(allocation_counter::measure(fill).count_total, 0);
    }
}

#[test]
fn every_stl_is_a_closed_solid() {
    let folder = Folder::new();
    for (flags, volumes) in [
        ("--size 40x30 --extent 39,10 --octaves 4", 5000.0..6300.0),
        ("--size 40x30 --extent 39,10 --octaves 4 --max-error 0.02", 5000.0..6300.0),
        ("--projection cube --size 12 --extent 2,0.01", 4.15..4.3),
        // Every case of a cell, in several pieces.
        ("--size 400x300x6 --basis white --isolevel 0.9 --extent 399,1", 100.0..72_000.0),
        ("--size 20x20x20 --basis white --extent 19,1", 2000.0..4000.0),
        ("--size 5x5x5 --isolevel -9 --extent 4,1", 30.0..65.0),
    ] {
        let volume = enclosed(&stl_triangles(&folder.render(flags, "a.stl")));
        assert!(volumes.contains(&volume), "{flags}: {volume}");
    }
}

#[test]
fn an_obj_numbers_the_vertices_of_all_its_pieces() {
    let folder = Folder::new();
    for flags in ["--size 400x300x6 --scale 9", "--size 30x15 --projection sphere"] {
        let text = String::from_utf8(folder.render(flags, "my #1.obj")).unwrap();
        let after = |word: &'static str| {
            text.lines().filter_map(move |line| Some(line.strip_prefix(word)?.split(' ').collect::<Vec<_>>()))
        };
        let positions: Vec<_> =
            after("v ").map(|words| [0, 1, 2].map(|axis| words[axis].parse::<f32>().unwrap())).collect();
        let corner = |word: &str| positions[word.split('/').next().unwrap().parse::<usize>().unwrap() - 1];
        assert!(
            enclosed(
                &after("f ").map(|words| [0, 1, 2].map(|index| corner(words[index]))).collect::<Vec<_>>()
            ) > 0.0
        );
        assert!(text.starts_with("o my__1\n"));
    }
}

#[test]
fn what_cannot_be_a_mesh_is_refused_before_any_work() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--size 16384 -o a.glb", "--max-error"),
        ("--size 65536 -o a.stl", "smaller size"),
        ("--size 1x9 -o a.obj", "larger size"),
        ("--size 8x8x8 --isolevel 5 -o a.glb", "isolevel"),
        ("planet --max-error 0.1 -o a.glb", "flat ground"),
        ("--max-error 0.1 -o a.png", ".glb"),
        ("--extent 1,1e6 -o a.glb", "width first"),
    ] {
        folder.run(&format!("render {flags}")).assert_failed(2, &[words]);
    }
    assert!(folder.names().is_empty());
}
