//! What an export can be for, and what each engine takes. That is from the engines' docs and source; only Godot has loaded our files.

use wgpu_perlin::{Format, Projection, Recipe};

#[derive(Clone, Copy, PartialEq)]
pub enum Engine {
    Unity,
    Unreal,
    Godot,
    /// Any program for a heightmap, and glTF for a material.
    Other,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Job {
    Picture,
    Sheet,
    Animation,
    CubeMap,
    Heightmap(Engine),
    Material(Engine),
    Mesh,
    Points,
}

impl Job {
    /// Those that suit a recipe, each with its words.
    pub fn all(recipe: &Recipe) -> Vec<(Self, &'static str)> {
        let is_globe = recipe.projection != Projection::Flat;
        let (is_ground, has_frames) = (
            !is_globe && recipe.size.depth == 1,
            recipe.size.depth == 1 && recipe.projection != Projection::Cube,
        );
        let jobs = [
            (Self::Picture, "Picture", true),
            (Self::Sheet, "Sprite sheet (flipbook)", has_frames && recipe.time.is_none()),
            (Self::Animation, "Animation", has_frames),
            (Self::CubeMap, "Cube map", is_globe),
            (Self::Heightmap(Engine::Other), "Heightmap", true),
            (Self::Heightmap(Engine::Unity), "Heightmap for Unity", is_ground),
            (Self::Heightmap(Engine::Unreal), "Heightmap for Unreal", is_ground),
            (Self::Heightmap(Engine::Godot), "Heightmap for Godot", is_ground),
            (Self::Material(Engine::Unity), "Material for Unity", true),
            (Self::Material(Engine::Unreal), "Material for Unreal", true),
            (Self::Material(Engine::Godot), "Material for Godot", true),
            (Self::Material(Engine::Other), "Material for glTF", true),
            (Self::Mesh, "Mesh", true),
            (Self::Points, "Points", !recipe.scatters.is_empty()),
        ];
        jobs.into_iter().filter(|(.., suits)| *suits).map(|(job, words, _)| (job, words)).collect()
    }

    /// Unreal's importer takes no BC4, BC5 or BC7, and Unity cannot turn BC7 the right way up. Godot reads 16-bit PNG as 8 bits.
    pub fn formats(self) -> &'static [Format] {
        use Format::{Dds, Exr, Gif, Ktx2, Png, Raw};
        match self {
            Self::Picture | Self::Sheet => &[Png, Exr, Ktx2, Dds],
            Self::Animation => &[Gif, Png],
            Self::CubeMap => &[Ktx2, Dds],
            Self::Heightmap(Engine::Other) => &[Png, Raw, Exr],
            Self::Heightmap(Engine::Unity) => &[Raw],
            Self::Heightmap(Engine::Godot) => &[Exr, Dds],
            Self::Material(Engine::Godot) => &[Png, Dds],
            Self::Heightmap(Engine::Unreal) | Self::Material(_) | Self::Mesh | Self::Points => &[Png],
        }
    }

    /// The sides of an engine's terrain, which is square and has a vertex on each edge. The usual one is the second.
    pub fn terrain_sides(self) -> Option<&'static [u32]> {
        match self {
            Self::Heightmap(Engine::Unity | Engine::Godot) => Some(&[513, 1025, 2049, 4097]),
            Self::Heightmap(Engine::Unreal) => Some(&[505, 1009, 2017, 4033]),
            _ => None,
        }
    }

    /// The import settings that give the preview's look.
    pub fn advice(self) -> &'static str {
        match self {
            Self::Material(Engine::Unity) => {
                "Mark the normal file as a normal map; its green points up. The packed file has metal in red, occlusion in green and smoothness \
                 in alpha: untick its sRGB, and use it as HDRP's mask map, or as URP's metallic and occlusion maps. Set the base colour \
                 and any emission colour to white, and Smoothness to 1."
            }
            Self::Material(Engine::Unreal) => {
                "The normal file's green points down, so leave Flip Green Channel off. The ORM file has occlusion in red, roughness in green \
                 and metal in blue: untick its sRGB, and set its compression to Masks."
            }
            Self::Material(Engine::Godot) => {
                "Use an ORMMaterial3D, and enable its Normal Map and Ambient Occlusion. The normal file's green points up. The ORM file has \
                 occlusion in red, roughness in green and metal in blue. With an emission file, enable Emission and leave its colour black."
            }
            Self::Material(Engine::Other) => {
                "The normal file's green points up. The ORM file has occlusion in red, roughness in green and metal in blue: give it as both \
                 occlusion and metallic-roughness, and leave every factor at 1."
            }
            Self::Heightmap(Engine::Unity) => {
                "Import it as raw, with a depth of 16 bits and the Windows byte order, and tick Flip Vertically."
            }
            Self::Heightmap(Engine::Unreal) => {
                "In Landscape mode, import it from the file. At a Z scale of 100, black to white is 512 metres."
            }
            Self::Heightmap(Engine::Godot) => {
                "Convert its image to FORMAT_RF, and give it to HeightMapShape3D.update_map_data_from_image with the least and the greatest height."
            }
            Self::Mesh => {
                "In a .glb or an .obj, y is up; in an .stl, z is. Set its width and height under Texture, as Mesh size."
            }
            Self::Points => {
                "Each line has id, x, y, height, radius and rotate. On the mesh, a point lies at its x, its height and its y."
            }
            Self::Picture
            | Self::Sheet
            | Self::Animation
            | Self::CubeMap
            | Self::Heightmap(Engine::Other) => "",
        }
    }
}
