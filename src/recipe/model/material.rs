//! What a surface is like apart from its colour, and the maps that show it.

use super::{Channels, Field, Map, Recipe, words::optional_setters};

/// Occlusion looks this share of the texture's width around a texel, but no more texels than `FARTHEST_NEIGHBOUR`.
const OCCLUSION_REACH: f64 = 1.0 / 128.0;
pub(crate) const FARTHEST_NEIGHBOUR: u32 = 16;
/// It looks both ways along each of these, in shares of that reach.
const OCCLUSION_LINES: [[f64; 2]; 8] = [
    [1.0, 0.0],
    [0.7, 0.7],
    [0.0, 1.0],
    [-0.7, 0.7],
    [0.37, 0.15],
    [0.15, 0.37],
    [-0.15, 0.37],
    [-0.37, 0.15],
];

/// The fields of a surface that are not its colour.
///
/// ```
/// use wgpu_perlin::{Formula, Map, Material, Noise, Recipe};
///
/// let material = Material::default().height(Noise::default().octaves(6)).roughness("0.8".parse::<Formula>()?);
/// let normals = Recipe::new(64).material(material).map(Map::Normal);
/// # Ok::<(), wgpu_perlin::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Material {
    /// What heights, normals, shading, occlusion and flow come from. By default the layers' brightness.
    pub height: Option<Field>,
    /// From 0 for a mirror to 1, the default.
    pub roughness: Option<Field>,
    /// From 0, the default, to 1 for bare metal.
    pub metallic: Option<Field>,
    /// How much of the colour glows, from 0, the default, to 1.
    pub emission: Option<Field>,
    /// How far occlusion looks, in cells, at any size. Past 16 texels that computes the height 17 times.
    ///
    /// By default it looks 1/128 of the width, and no more than 16 texels.
    pub occlusion_reach: Option<f64>,
}

impl Material {
    optional_setters! { height: Field, roughness: Field, metallic: Field, emission: Field, occlusion_reach: f64 }

    pub(crate) fn fields_mut(&mut self) -> [(&'static str, &mut Option<Field>); 4] {
        [
            ("height", &mut self.height),
            ("roughness", &mut self.roughness),
            ("metallic", &mut self.metallic),
            ("emission", &mut self.emission),
        ]
    }

    /// Those that it has, with their keys.
    pub(crate) fn fields(&self) -> impl Iterator<Item = (&'static str, &Field)> {
        let all = [
            ("height", &self.height),
            ("roughness", &self.roughness),
            ("metallic", &self.metallic),
            ("emission", &self.emission),
        ];
        all.into_iter().filter_map(|(key, field)| Some((key, field.as_ref()?)))
    }
}

impl Recipe {
    /// The same recipe for another map. A `range` stays only where the map is a height.
    #[must_use]
    pub fn for_map(&self, map: Map) -> Self {
        let other = self.clone().map(map);
        Self { range: other.range.filter(|_| other.is_height()), ..other }
    }

    pub(super) fn is_height(&self) -> bool {
        let is_data = matches!(
            self.map,
            Map::Roughness
                | Map::Metallic
                | Map::Occlusion
                | Map::Orm
                | Map::Flow
                | Map::Emission
                | Map::Packed
        );
        self.output_channels() == Channels::Gray && !is_data
    }

    /// Whether a texel depends on its neighbours' heights.
    pub(crate) fn has_relief(&self) -> bool {
        match self.map {
            Map::Normal | Map::ObjectNormal | Map::Shaded | Map::Occlusion | Map::Orm => true,
            Map::Flow => self.size.depth == 1,
            Map::Color | Map::Height | Map::Roughness | Map::Metallic | Map::Emission => false,
            Map::Packed => self.shows(Map::Normal) || self.shows(Map::Occlusion),
        }
    }

    /// The width up to which occlusion has its whole reach.
    pub(super) fn widest_for_occlusion(&self) -> u32 {
        let texels_per_cell = self.steps()[0].min(self.steps()[1]).recip();
        let share = f64::from(FARTHEST_NEIGHBOUR) / (OCCLUSION_REACH * self.cells()[0] * texels_per_cell);
        (share * f64::from(self.size.width)).round().max(1.0) as u32
    }

    /// The texels that occlusion compares a texel with, in columns and rows from it. Their opposites count too.
    pub(crate) fn occlusion_lines(&self, cells_per_texel: [f64; 3]) -> [[i32; 2]; 8] {
        let reach = self.material.occlusion_reach.unwrap_or(OCCLUSION_REACH * self.cells()[0]);
        // With less than this, a near line would end on the texel itself.
        let texels = [0, 1].map(|axis| (reach / cells_per_texel[axis]).clamp(1.4, FARTHEST_NEIGHBOUR.into()));
        OCCLUSION_LINES.map(|line| [0, 1].map(|axis| (line[axis] * texels[axis]).round() as i32))
    }

    /// The same in cells, if `occlusion_reach` goes past the texels that relief can read.
    pub(crate) fn far_occlusion_lines(&self, cells_per_texel: [f64; 3]) -> Option<[[f64; 2]; 8]> {
        let farthest = (f64::from(FARTHEST_NEIGHBOUR) + 0.5) * cells_per_texel[0].min(cells_per_texel[1]);
        let reach = self.material.occlusion_reach.filter(|&reach| reach > farthest)?;
        Some(OCCLUSION_LINES.map(|line| line.map(|share| share * reach)))
    }

    pub(super) fn shows_occlusion(&self) -> bool {
        self.shows(Map::Occlusion) || self.map == Map::Orm
    }

    /// How far apart the three copies of the height lie whose curl is a volume's flow, in cells of x and y.
    pub(crate) fn flow_offsets(&self) -> [[f64; 2]; 3] {
        let [across, down, _] = self.cells();
        [[0.0, 0.0], [0.382 * across, 0.271 * down], [-0.309 * across, 0.437 * down]]
    }
}
