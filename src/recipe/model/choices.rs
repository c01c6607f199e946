//! The choices that a recipe makes by name.
//!
//! Shaders know a case by its place in its list, so new cases go last.

use super::words::words;

words! {
    /// The noise that an octave is made of.
    Basis, "basis" {
        /// Ken Perlin's improved noise of 2002, in 3D.
        Perlin = "perlin",
        /// Gradient noise in 2D, with a choice of [`Gradients`].
        Perlin2 = "perlin2",
        /// Random values at the lattice points, in 3D.
        Value = "value",
        /// An independent value for each texel or block of texels.
        White = "white",
        /// Gradient noise on a lattice of tetrahedra.
        Simplex = "simplex",
        /// Gradient noise on a lattice of triangles.
        Simplex2 = "simplex2",
        /// Distances to scattered points in 3D; see [`Worley`].
        Worley = "worley",
        /// The same in 2D, where every cell is cut through its middle. It is several times faster.
        Worley2 = "worley2",
    }
}

words! {
    /// The curve that blends a cell's corners.
    Fade, "fade" {
        /// 6t⁵ − 15t⁴ + 10t³: slope and curvature are continuous.
        Quintic = "quintic",
        /// 3t² − 2t³, from Perlin's noise of 1985.
        Cubic = "cubic",
        /// (1 − cos πt) / 2.
        Cosine = "cosine",
        /// t: the lattice shows as creases.
        Linear = "linear",
    }
}

words! {
    /// The gradients of [`Basis::Perlin2`].
    Gradients, "gradient set" {
        /// (±1, ±1).
        Diagonal = "diagonal",
        /// (±1, 0), (0, ±1) and ±(1, 1).
        Six = "six",
        /// Unit vectors at random angles.
        Unit = "unit",
    }
}

words! {
    /// What [`Basis::Worley`] and [`Basis::Worley2`] report.
    Worley, "Worley measure" {
        /// The distance to the nearest point.
        Nearest = "nearest",
        /// The distance to the second nearest.
        Second = "second",
        /// The second distance less the first: dark lines between cells.
        Difference = "difference",
        /// A random value for each point's cell.
        Cell = "cell",
        /// The distance to the cell's edge, in cells: cracks of even width.
        Border = "border",
        /// How far to the right of its cell's point a place is, in cells. It tilts each cell.
        Dx = "dx",
        /// The same downwards.
        Dy = "dy",
    }
}

impl Worley {
    /// The axis, if it is the place within a cell.
    pub(crate) fn axis(self) -> Option<usize> {
        [Self::Dx, Self::Dy].iter().position(|&measure| measure == self)
    }
}

words! {
    /// How Worley noise measures a distance.
    Metric, "metric" {
        /// In a straight line: round spots.
        Euclidean = "euclidean",
        /// The sum along the axes: diamonds.
        Manhattan = "manhattan",
        /// The greatest along any axis: squares.
        Chebyshev = "chebyshev",
    }
}

words! {
    /// The surface that the texture covers.
    Projection, "projection" {
        /// A plane.
        Flat = "flat",
        /// A globe, by longitude and latitude, with north on top.
        Sphere = "sphere",
        /// The same globe as six square faces: +x, −x, +y, −y, +z and −z, with north at +y.
        Cube = "cube",
    }
}

words! {
    /// How octaves are summed.
    Fractal, "fractal" {
        /// As they are.
        Fbm = "fbm",
        /// Their absolute values: dark creases.
        Turbulence = "turbulence",
        /// Rounded puffs between creases.
        Billow = "billow",
        /// Sharp bright ridges.
        Ridged = "ridged",
        /// Folded back and forth: contour bands.
        PingPong = "ping-pong",
        /// Smooth in the valleys and rough on the heights.
        Hybrid = "hybrid",
    }
}

words! {
    /// How a layer meets what lies under it.
    Blend, "blend" {
        /// The sum.
        Add = "add",
        /// The product.
        Multiply = "multiply",
        /// The layer itself, as far as its opacity and mask let it through.
        Mix = "mix",
        /// The lesser.
        Min = "min",
        /// The greater.
        Max = "max",
        /// The opposite of multiplying: it lightens, and never passes white.
        Screen = "screen",
    }
}

words! {
    /// What a field is where its stamps overlap.
    Combine, "way to combine" {
        /// The greatest of them.
        Max = "max",
        /// Their sum.
        Add = "add",
        /// The uppermost that is not 0 there, which is the one with the greatest `stamp_random(0)`.
        Top = "top",
    }
}

words! {
    /// The channels that a layer paints.
    Paint, "channel" {
        /// Red, green and blue.
        Rgb = "rgb",
        /// Red.
        R = "r",
        /// Green.
        G = "g",
        /// Blue.
        B = "b",
        /// Alpha.
        A = "a",
        /// All four.
        Rgba = "rgba",
    }
}

impl Paint {
    /// Whether it covers red, green, blue and alpha.
    pub(crate) fn covers(self) -> [bool; 4] {
        ['r', 'g', 'b', 'a'].map(|channel| self.name().contains(channel))
    }
}

words! {
    /// How the texture tiles.
    Seamless, "way to tile" {
        /// It does not.
        None = "none",
        /// The lattice wraps in x and y, and in z if the texture is a volume.
        All = "all",
        /// The lattice wraps in x.
        X = "x",
        /// The lattice wraps in y.
        Y = "y",
        /// The lattice wraps in x and y, and not in a volume's z.
        Xy = "xy",
        /// The texture is the skin of a torus in 3D noise, which stretches it.
        Torus = "torus",
        /// The texture is two circles in 4D noise, with no stretching.
        Torus4 = "torus4",
    }
}

impl Seamless {
    pub(crate) fn is_torus(self) -> bool {
        matches!(self, Self::Torus | Self::Torus4)
    }
}

words! {
    /// What the texels hold.
    Map, "map" {
        /// The layers' colour, or their height through the ramp.
        Color = "color",
        /// The [material](crate::Material)'s height, or else the mean of the layers' red, green and blue before the ramp.
        Height = "height",
        /// The height's surface normal, as `(n + 1) / 2`.
        Normal = "normal",
        /// The colour, lit from the top left by its own relief.
        Shaded = "shaded",
        /// The material's roughness.
        Roughness = "roughness",
        /// How metallic the material is.
        Metallic = "metallic",
        /// How much ambient light reaches a texel past the heights around it, from 0 to 1.
        Occlusion = "occlusion",
        /// Occlusion, roughness and metallic in red, green and blue, as glTF packs them.
        Orm = "orm",
        /// The curl of the height times the `strength`, as `(v + 1) / 2`: a flow with no sources or sinks.
        Flow = "flow",
        /// The normal in the globe's own x, y and z, as `(n + 1) / 2`. On a plane it is `Normal` with green up.
        ObjectNormal = "object-normal",
        /// The colour, times the material's emission.
        Emission = "emission",
        /// The formulas of the recipe's [`Pack`](crate::Pack).
        Packed = "packed",
    }
}

words! {
    /// Which way green points in a normal map.
    NormalY, "direction" {
        /// OpenGL's way: Unity, Godot, Bevy, Blender.
        Up = "up",
        /// DirectX's way: Unreal.
        Down = "down",
    }
}

words! {
    /// The channels of a texel.
    Channels, "set of channels" {
        /// One: the mean of red, green and blue.
        Gray = "gray",
        /// Red, green and blue.
        Rgb = "rgb",
        /// Red, green, blue and straight alpha.
        Rgba = "rgba",
    }
}

impl Channels {
    /// Samples in a texel.
    pub fn count(self) -> usize {
        match self {
            Self::Gray => 1,
            Self::Rgb => 3,
            Self::Rgba => 4,
        }
    }
}
