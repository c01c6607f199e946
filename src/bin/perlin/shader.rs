//! `perlin shader`

use std::{
    path::{Path, PathBuf},
    process::ExitCode,
};

use wgpu_perlin::{Backend, Engine, Error, GlobeQuery, Language, Result, Shader, ShaderOptions, write_file};

use crate::{
    console,
    flags::{self, RecipeFlags},
    parse::{names, whole},
    picture,
    process::Outcome,
};

const EXAMPLES: &str = "\
Examples:
  perlin shader marble --standalone -o marble.glsl
  perlin shader island --prefix island -o island.gdshaderinc
  perlin shader terrain --lang hlsl --group 1 --data terrain.bytes -o terrain.hlsl";

/// Export a recipe as a shader function: standalone, or with its numbers in a buffer
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shader's file, or - for stdout
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// [default: by the extension; wgsl for stdout]
    #[arg(long, value_parser = names!(Language))]
    lang: Option<Language>,
    /// One short file with the numbers written in, and no buffer. glsl is then ES 3.00
    #[arg(long, conflicts_with_all = ["data", "group", "binding"])]
    standalone: bool,
    /// Leaves the parameters of a standalone shader to the engine, as uniforms
    #[arg(long)]
    uniforms: bool,
    /// Makes NAME_at take a direction from a globe's centre, and give its colour, or its height and gradient
    #[arg(long, value_name = "QUERY", value_parser = names!(GlobeQuery))]
    globe: Option<GlobeQuery>,
    /// Starts every name, as in NAME_at and NAME_at_uv
    #[arg(long, value_name = "NAME", default_value = "perlin")]
    prefix: String,
    /// The file for the storage buffer's bytes [default: the shader's, ending in .bin]
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
    /// The bind group, descriptor set or register space of the data
    #[arg(long, value_name = "N", value_parser = whole::<u8>, default_value = "0")]
    group: u8,
    /// The binding of the data. The entry point's output takes the next
    #[arg(long, value_name = "N", value_parser = whole::<u8>, default_value = "0")]
    binding: u8,
    /// No closing line
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    recipe: RecipeFlags,
}

fn language_of(path: &Path) -> Result<Language> {
    match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
        "comp" | "frag" => Ok(Language::Glsl),
        "cginc" | "ush" => Ok(Language::Hlsl),
        "wesl" => Ok(Language::Wgsl),
        "gdshaderinc" => Ok(Language::Godot),
        "metal" => Ok(Language::Msl),
        "spv" => Ok(Language::Spirv),
        extension => extension.parse().map_err(|_| Error::Input(format!("the extension of {path:?} names no language; use .wgsl, .wesl, .glsl, .hlsl, .gdshaderinc, .metal or .spv, or --lang"))),
    }
}

pub fn run(args: Args) -> Outcome {
    let recipe = args.recipe.build()?;
    let path = Some(args.output.as_path()).filter(|path| path.as_os_str() != "-");
    let language = match (args.lang, path) {
        (None, Some(path)) => language_of(path)?,
        (given, _) => given.unwrap_or_default(),
    };
    let standalone = args.standalone || language == Language::Godot;
    if standalone && args.data.is_some() {
        return Err(Error::Input("a Godot include has its numbers written in; drop --data".into()));
    }
    let data = args.data.or_else(|| Some(path?.with_extension("bin"))).filter(|_| !standalone);
    if path.is_some() && path == data.as_deref() {
        return Err(Error::Input(
            "the shader and its data would be one file; name the data with --data".into(),
        ));
    }
    // Both files are checked first, so that bad input changes neither.
    for path in [path, data.as_deref()].into_iter().flatten() {
        picture::check_place(path).and(args.recipe.protect(path))?;
    }
    let options = ShaderOptions::default().language(language).standalone(standalone).prefix(&args.prefix);
    let mut options = options.group(args.group).binding(args.binding).uniforms(args.uniforms);
    options.globe = args.globe;
    let shader = Shader::with_options(&Engine::new(Backend::Cpu)?.normalized(&recipe)?, &options)?;
    flags::warn(&recipe);

    data.iter().try_for_each(|path| write_file(path, &shader.data))?;
    path.map_or_else(|| console::print(&shader.code).map(drop), |path| write_file(path, &shader.code))?;
    if standalone && args.globe.is_some() && !args.quiet {
        console::say(format_args!(
            "{}: {language}; call {}_at with a direction",
            args.output.display(),
            args.prefix
        ));
    } else if standalone && !args.quiet {
        let (file, prefix) = (args.output.display(), args.prefix);
        console::say(format_args!(
            "{file}: {language}; call {prefix}_texture, {prefix}_at or {prefix}_at_uv"
        ));
    } else if !args.quiet {
        let data = data.map_or("the bytes that --data FILE writes".into(), |path| path.display().to_string());
        let (group, binding) = (args.group, args.binding);
        let place = match language {
            Language::Glsl => format!("binding {binding}, which in Vulkan is in set {group}"),
            Language::Hlsl => format!("t{binding} in space {group}"),
            Language::Msl => format!("buffer({binding})"),
            _ => format!("group {group}, binding {binding}"),
        };
        console::say(format_args!(
            "{}: {language}; bind {data} as a storage buffer at {place}",
            args.output.display()
        ));
    }
    Ok(ExitCode::SUCCESS)
}
