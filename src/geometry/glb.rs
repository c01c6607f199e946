//! Binary glTF: a header of JSON, and then the vertices, the indices and the pictures.

use std::{
    collections::BTreeMap,
    io::{self, Write},
};

use gltf_json::{
    Accessor, Buffer, Image, Index, Material, Mesh, Node, Root, Scene, Texture,
    accessor::{ComponentType, GenericComponentType, Type},
    buffer::{Stride, Target, View},
    image::MimeType,
    material::{AlphaMode, EmissiveFactor, NormalTexture, OcclusionTexture, StrengthFactor},
    mesh::{Mode, Primitive, Semantic},
    texture::{Info, Sampler as TextureSampler, WrappingMode},
    validation::Checked::Valid,
};

use super::{
    material::{pictures, tangent},
    pieces::{Piece, Pieces, Survey},
    plan::Shape,
};
use crate::{
    mesh::vector::y_up,
    output::srgb,
    recipe::{Channels, Map, Resolved},
    sampler::Sampler,
};

pub const PASSES: u64 = 3;

/// The JSON, and how much of the buffer it has given out.
#[derive(Default)]
struct Header {
    root: Root,
    buffer_length: u64,
}

impl Header {
    fn view(&mut self, length: u64, target: Option<Target>, stride: Option<usize>) -> Index<View> {
        let start = self.buffer_length;
        self.buffer_length += length.next_multiple_of(4);
        self.root.push(View {
            buffer: Index::new(0),
            byte_length: length.into(),
            byte_offset: Some(start.into()),
            byte_stride: stride.map(Stride),
            target: target.map(Valid),
            name: None,
            extensions: None,
            extras: Default::default(),
        })
    }

    fn primitive(
        &mut self,
        Survey { counts, least, greatest }: &Survey,
        attributes: &[(Semantic, Type)],
    ) -> Primitive {
        let stride: usize = attributes.iter().map(|(_, kind)| 4 * kind.multiplicity()).sum();
        let vertices = self.view(counts.vertices * stride as u64, Some(Target::ArrayBuffer), Some(stride));
        let indices = self.view(12 * counts.triangles, Some(Target::ElementArrayBuffer), None);
        let accessor = |view, offset: usize, count: u64, component, kind| Accessor {
            buffer_view: Some(view),
            byte_offset: Some(offset.into()),
            count: count.into(),
            component_type: Valid(GenericComponentType(component)),
            type_: Valid(kind),
            min: None,
            max: None,
            name: None,
            normalized: false,
            sparse: None,
            extensions: None,
            extras: Default::default(),
        };
        let (mut accessors, mut offset) = (BTreeMap::new(), 0);
        for (semantic, kind) in attributes {
            let [min, max] =
                [least, greatest].map(|end| (*semantic == Semantic::Positions).then(|| end.to_vec().into()));
            let plain = accessor(vertices, offset, counts.vertices, ComponentType::F32, *kind);
            accessors.insert(Valid(semantic.clone()), self.root.push(Accessor { min, max, ..plain }));
            offset += 4 * kind.multiplicity();
        }
        Primitive {
            attributes: accessors,
            indices: Some(self.root.push(accessor(
                indices,
                0,
                3 * counts.triangles,
                ComponentType::U32,
                Type::Scalar,
            ))),
            material: Some(Index::new(0)),
            mode: Valid(Mode::Triangles),
            targets: None,
            extensions: None,
            extras: Default::default(),
        }
    }

    fn texture(&mut self, map: Map, png: &[u8]) -> Index<Texture> {
        let (view, name) = (self.view(png.len() as u64, None, None), Some(map.name().to_owned()));
        let mime_type = Some(MimeType("image/png".into()));
        let source = self.root.push(Image {
            buffer_view: Some(view),
            mime_type,
            name,
            uri: None,
            extensions: None,
            extras: Default::default(),
        });
        self.root.push(Texture {
            source,
            sampler: Some(Index::new(0)),
            name: None,
            extensions: None,
            extras: Default::default(),
        })
    }

    fn material(&mut self, pictures: &[(Map, Vec<u8>)]) -> Material {
        let mut material = Material::default();
        let surface = &mut material.pbr_metallic_roughness;
        surface.metallic_factor = StrengthFactor(0.0);
        for (map, png) in pictures {
            let (index, tex_coord) = (self.texture(*map, png), 0);
            let info = Some(Info { index, tex_coord, extensions: None, extras: Default::default() });
            match map {
                Map::Orm => {
                    (surface.metallic_roughness_texture, surface.metallic_factor) =
                        (info, StrengthFactor(1.0));
                    let strength = StrengthFactor(1.0);
                    material.occlusion_texture = Some(OcclusionTexture {
                        index,
                        strength,
                        tex_coord,
                        extensions: None,
                        extras: Default::default(),
                    });
                }
                Map::Normal => {
                    material.normal_texture = Some(NormalTexture {
                        index,
                        scale: 1.0,
                        tex_coord,
                        extensions: None,
                        extras: Default::default(),
                    })
                }
                Map::Emission => {
                    (material.emissive_texture, material.emissive_factor) = (info, EmissiveFactor([1.0; 3]))
                }
                _ => surface.base_color_texture = info,
            }
        }
        material
    }

    fn finish(mut self, primitive: Primitive, name: &str) -> io::Result<(Vec<u8>, u64)> {
        let (root, name) = (&mut self.root, Some(name.to_owned()));
        let mesh = root.push(Mesh {
            primitives: vec![primitive],
            name: name.clone(),
            weights: None,
            extensions: None,
            extras: Default::default(),
        });
        let node = root.push(Node { mesh: Some(mesh), name, ..Node::default() });
        root.scene = Some(root.push(Scene {
            nodes: vec![node],
            name: None,
            extensions: None,
            extras: Default::default(),
        }));
        root.push(Buffer {
            byte_length: self.buffer_length.into(),
            name: None,
            uri: None,
            extensions: None,
            extras: Default::default(),
        });
        root.asset.generator = Some("wgpu-perlin".into());
        let mut json = root.to_vec()?;
        json.resize(json.len().next_multiple_of(4), b' ');
        Ok((json, self.buffer_length))
    }
}

/// A volume has no picture to wear, so its vertices take its colours, in linear light.
fn vertex_colors(sampler: &Sampler, Piece { mesh, .. }: &Piece) -> io::Result<Vec<f32>> {
    let units = Resolved::new(sampler.recipe()).mesh_units();
    let points: Vec<_> =
        mesh.positions.iter().map(|position| y_up(position.map(|along| f64::from(along) / units))).collect();
    let mut colors = vec![0.0; 3 * points.len()];
    sampler.fill_points(&points, &mut colors).map_err(io::Error::other)?;
    colors.iter_mut().for_each(|channel| *channel = channel.clamp(0.0, 1.0));
    colors.chunks_exact_mut(3).for_each(srgb::to_light);
    Ok(colors)
}

fn write_words(words: impl IntoIterator<Item = u32>, out: &mut dyn Write) -> io::Result<()> {
    out.write_all(words.into_iter().map(u32::to_le_bytes).collect::<Vec<_>>().as_flattened())
}

/// Gives the number of triangles.
pub fn write(pieces: &mut Pieces, name: &str, out: &mut dyn Write) -> io::Result<u64> {
    let (shape, colored) =
        (pieces.plan.shape, Resolved::new(pieces.sampler.recipe()).for_mesh().for_map(Map::Color));
    let of_colors = (shape == Shape::Volume && colored.is_paint())
        .then(|| Sampler::new(&colored.clone().channels(Channels::Rgb)));
    let of_colors = of_colors.transpose().map_err(io::Error::other)?;
    let mut attributes = vec![(Semantic::Positions, Type::Vec3), (Semantic::Normals, Type::Vec3)];
    match shape {
        Shape::Volume => attributes.extend(of_colors.as_ref().map(|_| (Semantic::Colors(0), Type::Vec3))),
        Shape::Ground { .. } | Shape::Globe => {
            attributes.extend([(Semantic::Tangents, Type::Vec4), (Semantic::TexCoords(0), Type::Vec2)])
        }
    }

    let (survey, pictures, mut header) = (pieces.survey(|_| ())?, pictures(pieces)?, Header::default());
    let (primitive, mut material) = (header.primitive(&survey, &attributes), header.material(&pictures));
    if shape != Shape::Volume {
        let wrap_s =
            Valid(if shape == Shape::Globe { WrappingMode::Repeat } else { WrappingMode::ClampToEdge });
        header.root.push(TextureSampler {
            wrap_s,
            wrap_t: Valid(WrappingMode::ClampToEdge),
            ..TextureSampler::default()
        });
        material.alpha_mode = Valid(if colored.output_channels() == Channels::Rgba {
            AlphaMode::Blend
        } else {
            AlphaMode::Opaque
        });
    }
    header.root.push(Material { name: Some(name.into()), ..material });
    let (json, buffer_length) = header.finish(primitive, name)?;
    let too_large = |_| io::Error::other(pieces.plan.too_large("4 GiB", survey.counts.triangles));
    let length = u32::try_from(28 + json.len() as u64 + buffer_length).map_err(too_large)?;

    let tag = |letters: &[u8; 4]| u32::from_le_bytes(*letters);
    write_words([tag(b"glTF"), 2, length, json.len() as u32, tag(b"JSON")], out)?;
    out.write_all(&json)?;
    write_words([buffer_length as u32, tag(b"BIN\0")], out)?;
    let mut floats = Vec::new();
    pieces.each(&mut |piece| {
        let (mesh, colors) =
            (piece.mesh, of_colors.as_ref().map(|sampler| vertex_colors(sampler, &piece)).transpose()?);
        for vertex in piece.new_vertices() {
            floats.extend([mesh.positions[vertex], mesh.normals[vertex]].as_flattened());
            if let Some(&[u, v]) = mesh.uvs.get(vertex) {
                let [x, y, z] = tangent(shape, mesh.normals[vertex], [u, v]);
                floats.extend([x, y, z, 1.0, u, v]);
            }
            floats.extend(colors.iter().flat_map(|colors| &colors[3 * vertex..][..3]));
        }
        write_words(floats.drain(..).map(f32::to_bits), out)
    })?;
    pieces.each(&mut |piece| write_words(piece.triangles().flatten(), out))?;
    for (_, png) in &pictures {
        out.write_all(png)?;
        out.write_all(&[0; 3][..png.len().next_multiple_of(4) - png.len()])?;
    }
    Ok(survey.counts.triangles)
}
