//! A recipe that moves on a turning cube, rendered and compressed each frame on Bevy's own device; beside it, an exported shader; and under it, a chunk's mesh.
//!
//! `perlin shader island --standalone --prefix island -o assets/shaders/island.wesl` wrote that.

use bevy::{
    asset::RenderAssetUsages,
    core_pipeline::{schedule::camera_driver, tonemapping::Tonemapping},
    mesh::{Indices, PrimitiveTopology},
    prelude::*,
    render::{
        RenderApp, RenderStartup,
        extract_resource::{ExtractResource, ExtractResourcePlugin},
        render_asset::RenderAssets,
        render_resource::{AsBindGroup, Extent3d, TextureDimension, TextureFormat},
        renderer::{RenderContext, RenderDevice, RenderGraph},
        texture::GpuImage,
    },
    shader::ShaderRef,
};
use wgpu_perlin::{Chunk, MeshOptions, Recipe, Sampler, wgpu_30::Renderer};

const SIDE: u32 = 256;

/// A recipe, and the image that shows it. Bevy copies this to its render world each frame.
#[derive(Resource, Clone, ExtractResource)]
#[extract_app(RenderApp)]
struct NoiseTexture {
    recipe: Recipe,
    image: Handle<Image>,
}

#[derive(Resource)]
struct NoiseRenderer(Renderer);

#[derive(Component)]
struct Cube;

/// It needs no binding, because a standalone export has its numbers written in.
#[derive(Asset, AsBindGroup, Clone, TypePath)]
struct IslandMaterial {}

impl Material for IslandMaterial {
    fn fragment_shader() -> ShaderRef {
        "shaders/material.wesl".into()
    }
}

fn main() -> AppExit {
    let mut app = App::new();
    app.add_plugins((DefaultPlugins, ExtractResourcePlugin::<NoiseTexture>::default()))
        .add_plugins(MaterialPlugin::<IslandMaterial>::default())
        .add_systems(Startup, spawn_scene)
        .add_systems(Update, animate);
    app.sub_app_mut(RenderApp)
        .add_systems(RenderStartup, create_renderer)
        .add_systems(RenderGraph, render_noise.before(camera_driver));
    app.run()
}

fn spawn_scene(
    mut commands: Commands,
    mut images: ResMut<Assets<Image>>,
    mut meshes: ResMut<Assets<Mesh>>,
    mut materials: ResMut<Assets<StandardMaterial>>,
    mut island_materials: ResMut<Assets<IslandMaterial>>,
) -> Result {
    let size = Extent3d { width: SIDE, height: SIDE, depth_or_array_layers: 1 };
    // Desktop GPUs have this format, at a quarter of the memory. Elsewhere, take `Rgba8UnormSrgb`.
    let format = TextureFormat::Bc7RgbaUnormSrgb;
    let image =
        images.add(Image::new_uninit(size, TextureDimension::D2, format, RenderAssetUsages::default()));
    commands.insert_resource(NoiseTexture {
        recipe: Recipe::preset("caustics")?.size(SIDE),
        image: image.clone(),
    });

    commands.spawn((Mesh3d(meshes.add(Cuboid::default())), MeshMaterial3d(materials.add(image)), Cube));
    commands
        .spawn((Mesh3d(meshes.add(ground()?)), MeshMaterial3d(materials.add(Color::srgb_u8(150, 150, 150)))));
    commands.spawn((DirectionalLight { illuminance: 3500.0, ..default() }, looking_from(1.0, 3.0, 2.0)));
    commands.spawn((Camera3d::default(), Tonemapping::Linear, looking_from(0.0, 1.2, 2.2))).with_child((
        Mesh3d(meshes.add(Rectangle::default())),
        MeshMaterial3d(island_materials.add(IslandMaterial {})),
        Transform::from_xyz(-2.1, 0.0, -4.0),
    ));
    Ok(())
}

fn ground() -> Result<Mesh> {
    let world = Sampler::new(&Recipe::new(65).scale(3.0).octaves(5).extent([2.0, 0.4]))?;
    let (options, mut chunk) = (MeshOptions::default().origin([1.0, 0.9, 1.0]), wgpu_perlin::Mesh::default());
    world.fill_mesh(Chunk::flat([0, 0], 64), &options, &mut chunk)?;
    Ok(Mesh::new(PrimitiveTopology::TriangleList, RenderAssetUsages::default())
        .with_inserted_attribute(Mesh::ATTRIBUTE_POSITION, chunk.positions)
        .with_inserted_attribute(Mesh::ATTRIBUTE_NORMAL, chunk.normals)
        .with_inserted_attribute(Mesh::ATTRIBUTE_UV_0, chunk.uvs)
        .with_inserted_indices(Indices::U32(chunk.triangles.into_flattened())))
}

fn looking_from(x: f32, y: f32, z: f32) -> Transform {
    Transform::from_xyz(x, y, z).looking_at(Vec3::ZERO, Vec3::Y)
}

fn animate(time: Res<Time>, mut noise: ResMut<NoiseTexture>, mut cube: Single<&mut Transform, With<Cube>>) {
    noise.recipe.z += 0.3 * time.delta_secs_f64();
    cube.rotate_y(0.3 * time.delta_secs());
}

fn create_renderer(mut commands: Commands, device: Res<RenderDevice>) -> Result {
    commands.insert_resource(NoiseRenderer(Renderer::new(device.wgpu_device())?));
    Ok(())
}

fn render_noise(
    mut context: RenderContext,
    renderer: Res<NoiseRenderer>,
    noise: Res<NoiseTexture>,
    images: Res<RenderAssets<GpuImage>>,
) -> Result {
    if let Some(image) = images.get(&noise.image) {
        renderer.0.render_texture(context.command_encoder(), &noise.recipe, &*image.texture)?;
    }
    Ok(())
}
