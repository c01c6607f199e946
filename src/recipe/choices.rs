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
    }
}

impl Basis {
    /// Whether it blends the corners of square cells, so that texels can share lookups.
    pub(crate) fn is_lattice(self) -> bool {
        matches!(self, Self::Perlin | Self::Perlin2 | Self::Value)
    }

    /// Whether it ignores z.
    pub(crate) fn is_2d(self) -> bool {
        matches!(self, Self::Perlin2 | Self::Simplex2)
    }

    /// Whether it hashes through the permutation table, and so repeats with it.
    pub(crate) fn uses_table(self) -> bool {
        !matches!(self, Self::White | Self::Worley)
    }

    /// What each coordinate gains, as a share of their sum, on the way to the basis's own lattice.
    pub(crate) fn skew(self) -> f64 {
        match self {
            Self::Simplex => 1.0 / 3.0,
            Self::Simplex2 => (3f64.sqrt() - 1.0) / 2.0,
            _ => 0.0,
        }
    }

    /// What [`skew`](Self::skew) lost by being rounded, which shows a trillion cells out.
    pub(crate) fn skew_remainder(self) -> f64 {
        let skew = self.skew();
        match self {
            Self::Simplex => skew.mul_add(-3.0, 1.0) / 3.0,
            // One step of Newton's method on s² + s = 1/2.
            Self::Simplex2 => -skew.mul_add(skew, skew - 0.5) / (2.0 * skew + 1.0),
            _ => 0.0,
        }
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
    /// What [`Basis::Worley`] reports.
    Worley, "Worley measure" {
        /// The distance to the nearest point.
        Nearest = "nearest",
        /// The distance to the second nearest.
        Second = "second",
        /// The second distance less the first: dark lines between cells.
        Difference = "difference",
        /// A random value for each point's cell.
        Cell = "cell",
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
        /// The layers' height: the mean of red, green and blue, before the ramp.
        Height = "height",
        /// The height's surface normal, as `(n + 1) / 2`.
        Normal = "normal",
        /// The colour, lit from the top left by its own relief.
        Shaded = "shaded",
    }
}

impl Map {
    /// Whether a texel depends on its neighbours' heights.
    pub(crate) fn has_relief(self) -> bool {
        matches!(self, Self::Normal | Self::Shaded)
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
