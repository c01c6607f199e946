//! The export that people paste. `scripts/outside` runs it in Chromium, DXC, FXC and Godot too.

use wgpu_perlin::*;

use super::readback::*;
use crate::{common::*, patterns};

fn standalone(recipe: &Recipe, language: Language, prefix: &str) -> String {
    let options = ShaderOptions::default().standalone(true).language(language).prefix(prefix);
    let shader = Shader::with_options(recipe, &options).unwrap();
    assert!(shader.data.is_empty());
    String::from_utf8(shader.code).unwrap()
}

/// Draws `color`, an expression of `uv`, from a fragment stage with no bindings.
fn draw(functions: &str, color: &str, size: Size) -> Vec<f32> {
    let source = format!(
        "{functions}
        @vertex fn vertex(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {{
            return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, 0.0, 1.0);
        }}
        @fragment fn fragment(@builtin(position) pixel: vec4f) -> @location(0) vec4u {{
            let uv = floor(pixel.xy) / vec2f({}.0, {}.0);
            return bitcast<vec4u>({color});
        }}",
        size.width, size.height
    );
    // OpenGL ES need not be able to draw to floats, so they travel as their bits.
    let (device, format) = (&DEVICE.0, wgpu::TextureFormat::Rgba32Uint);
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: None,
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[],
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
    let texture = device.create_texture(&wgpu::TextureDescriptor {
        usage,
        ..descriptor(format, [size.width, size.height, 1], 1)
    });
    let view = &texture.create_view(&Default::default());
    let target = wgpu::RenderPassColorAttachment {
        view,
        depth_slice: None,
        resolve_target: None,
        ops: Default::default(),
    };
    submit(|encoder| {
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(target)],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.draw(0..3, 0..1);
    });
    read_texture(&texture, 0)
}

#[test]
fn standalone_wgsl_matches_the_reference_in_a_fragment_stage() {
    let bases = Basis::ALL.iter().zip(Fractal::ALL.iter().cycle()).map(|(&basis, &fractal)| {
        let noise = Noise::new(basis).fractal(fractal).octaves(2).seed(3);
        Recipe::default()
            .offset([1e9, -1e9])
            .period(1024)
            .named_field("a", noise)
            .field("a + slope(a) / 8".parse::<Formula>().unwrap())
    });
    let rings = Recipe::default()
        .scale(2.0)
        .seamless(Seamless::Torus4)
        .field(Field::default().wave(Wave::Rings(1.0)));
    for recipe in endless_presets()
        .chain(bases)
        .chain([rings])
        .chain(patterns::recipes())
        .chain([Recipe::preset("mud").unwrap().map(Map::Orm)])
    {
        let recipe = recipe.size(32).channels(Channels::Rgba);
        let code = standalone(&recipe, Language::Wgsl, "perlin");
        naga::front::wgsl::parse_str(&code).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&code)));
        let found = draw(&code, "perlin_at_uv(uv)", recipe.size);
        // What was drawn is the first slice. The others are only there to make up the count.
        let found = [&found, &floats(&recipe)[found.len()..]].concat();
        let report = Comparison::default().samples(&recipe, &found).unwrap();
        assert!(report.passed(), "{report:?}\n{}", recipe.to_toml());
    }
}

#[test]
fn two_exports_and_the_library_share_a_module() {
    let [plain, island] =
        [Recipe::new(8).octaves(2), Recipe::preset("island").unwrap().size(8).map(Map::Height)];
    let with_data =
        Shader::with_options(&plain, &ShaderOptions::default().prefix("Buffered").binding(2)).unwrap();
    let functions = [
        wgsl_library(0, 0),
        standalone(&plain, Language::Wgsl, "perlin"),
        standalone(&island, Language::Wgsl, "my_island"),
        String::from_utf8(with_data.code).unwrap(),
    ];
    assert!(functions[2].contains("let field_inland") && functions[3].contains("fn Buffered_at_texel("));
    let found = draw(&functions.concat(), "vec4f(perlin_at_uv(uv).x, my_island_at_uv(uv).xyz)", plain.size);
    for (channel, recipe) in [plain, island].iter().enumerate() {
        assert!(
            max_difference(&found[channel..].iter().step_by(4).copied().collect::<Vec<_>>(), &floats(recipe))
                < 1e-5
        );
    }
}

#[test]
fn plain_octaves_are_at_most_120_lines_in_every_language() {
    for language in [Language::Wgsl, Language::Glsl, Language::Hlsl, Language::Godot] {
        for recipe in [Recipe::default().octaves(24), Recipe::default().octaves(12).seamless(Seamless::All)] {
            let code = standalone(&recipe, language, "perlin");
            assert!(code.lines().count() <= 120 && code.lines().all(|line| line.len() < 160), "{code}");
        }
    }
}

#[test]
fn a_prefix_or_a_request_that_cannot_work_is_refused() {
    let folder = Folder::new();
    for (args, words) in [
        ("--prefix a;b -o a.wgsl", "prefix"),
        ("--prefix 3d -o a.wgsl", "prefix"),
        ("--prefix gl --standalone -o a.glsl", "gl_"),
        ("--standalone -o a.metal", "no standalone form"),
        ("--standalone --data a.bin -o a.wgsl", "--data"),
        ("--standalone --period 65536 -o a.wgsl", "shorter period"),
    ] {
        folder.run(&format!("shader {args}")).assert_failed(2, &[words]);
    }
    folder.ok("shader -o a.gdshaderinc");
    assert_eq!(folder.names(), ["a.gdshaderinc"]);
}

#[test]
fn an_export_takes_uniforms_and_directions() {
    let export = |recipe: &Recipe, options: ShaderOptions| {
        String::from_utf8(Shader::with_options(recipe, &options.standalone(true)).unwrap().code).unwrap()
    };
    let curve = Curve::new([[-0.5, 0.2], [0.5, 0.3], [0.6, 0.8], [1.0, 0.9]]).unwrap();
    let field = Field::from("max(moved(land, sea, 0), sea)".parse::<Formula>().unwrap()).curve(curve);
    let recipe = Recipe::new(16)
        .parameter("sea", 0.0)
        .named_field("land", Noise::default())
        .field(field)
        .channels(Channels::Rgba);
    let code = export(&recipe, ShaderOptions::default().uniforms(true));
    let flooded = format!(
        "{code} fn flooded(uv: vec2f) -> vec4f {{ perlin_parameter_sea = 0.55; return perlin_at_uv(uv); }}"
    );
    assert!(
        max_difference(&draw(&flooded, "flooded(uv)", recipe.size), &floats(&recipe.parameter("sea", 0.55)))
            < 1e-4
    );

    let [globe, ..] = crate::patches::globes();
    let found = draw(
        &export(&globe, ShaderOptions::default().globe(GlobeQuery::Probe)),
        "perlin_at(vec3f(1.0, -2.0, 0.5))",
        1.into(),
    );
    let expected = Sampler::new(&globe).unwrap().probe_toward([1.0, -2.0, 0.5]).unwrap();
    assert!(max_difference(&found, &bytemuck::cast::<_, [f32; 4]>(expected)) < 1e-4);
}
