//! Files, read back by decoders that share no code with our encoders. `scripts/outside` adds other programs.

use wgpu_perlin::*;

use crate::common::*;

fn saved(folder: &Folder, recipe: &Recipe, name: &str, output: &Output) -> Vec<u8> {
    CPU.save(recipe, folder.path(name), output).unwrap();
    folder.read(name)
}

/// The samples of a file, from 0 to 1.
pub fn decode(format: Format, depth: Depth, bytes: &[u8]) -> Vec<f32> {
    let samples = |bytes: &[u8]| -> Vec<f32> {
        match depth {
            Depth::U8 => bytes.iter().map(|&code| f32::from(code) / 255.0).collect(),
            Depth::U16 => bytemuck::pod_collect_to_vec::<u8, u16>(bytes)
                .iter()
                .map(|&code| f32::from(code) / 65535.0)
                .collect(),
            _ => bytemuck::pod_collect_to_vec(bytes),
        }
    };
    match format {
        Format::Png | Format::Jpeg | Format::WebP | Format::Tga => samples(
            image::load_from_memory_with_format(
                bytes,
                image::ImageFormat::from_extension(format.name()).unwrap(),
            )
            .unwrap()
            .as_bytes(),
        ),
        Format::Tiff => samples(
            tiff::decoder::Decoder::new(std::io::Cursor::new(bytes))
                .unwrap()
                .read_image()
                .unwrap()
                .as_buffer(0)
                .as_bytes(),
        ),
        Format::Exr => {
            use exr::prelude::*;
            let image = read()
                .no_deep_data()
                .largest_resolution_level()
                .all_channels()
                .first_valid_layer()
                .all_attributes()
                .pedantic()
                .from_buffered(std::io::Cursor::new(bytes))
                .unwrap();
            let planes: Vec<Vec<f32>> = image
                .layer_data
                .channel_data
                .list
                .iter()
                .rev()
                .map(|channel| channel.sample_data.values_as_f32().collect())
                .collect();
            (0..planes[0].len()).flat_map(|i| planes.iter().map(move |plane| plane[i])).collect()
        }
        Format::Ktx2 => samples(ktx2::Reader::new(bytes).unwrap().levels().next().unwrap().data),
        Format::Dds => samples(&bytes[148..]),
        Format::Gif => {
            let mut decoder = gif::Decoder::new(bytes).unwrap();
            samples(&decoder.read_next_frame().unwrap().unwrap().buffer)
        }
        Format::Npy => samples(&bytes[10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]))..]),
        _ => samples(bytes),
    }
}

#[test]
fn every_format_and_depth_has_no_shear_and_no_padding() {
    let folder = Folder::new();
    for &format in Format::ALL {
        for (&depth, width) in
            format.depths().iter().flat_map(|depth| [(depth, 63), (depth, 65), (depth, 257)])
        {
            let packed = [Paint::R, Paint::G, Paint::B, Paint::A]
                .map(|paint| Layer::new(Noise::default().seed(paint as u64)).paint(paint));
            let gray = Recipe::new([width, 19]).scale(3.0);
            let recipes = match format {
                Format::Gif | Format::Jpeg => vec![gray],
                Format::WebP => vec![gray.clone().map(Map::Normal), gray.layers(packed)],
                Format::Ktx2 | Format::Dds => vec![gray.clone(), gray.layers(packed)],
                _ => vec![gray.clone(), gray.clone().map(Map::Normal), gray.layers(packed)],
            };
            let tolerance = match (format, depth) {
                (Format::Jpeg, _) => 0.02,
                (Format::Exr, Depth::U16) => 2.5e-4,
                (_, Depth::U8) => 0.501 / 255.0,
                (_, Depth::U16) => 0.51 / 65535.0,
                _ => 0.0,
            };
            for (recipe, &compression) in recipes
                .iter()
                .flat_map(|recipe| Compression::ALL.iter().map(move |compression| (recipe, compression)))
            {
                let output =
                    Output::default().depth(depth).compression(compression).format(format).codec(Codec::None);
                let bytes = saved(&folder, recipe, "a", &output);
                assert!(
                    max_difference(&decode(format, depth, &bytes), &floats(recipe)) <= tolerance,
                    "{format} {depth} {width} {compression}"
                );
                let mut piped = Vec::new();
                CPU.write(recipe, &mut piped, &output).unwrap();
                assert!(piped == bytes, "{format} differs in a pipe");
            }
        }
    }
}

#[test]
fn files_of_many_bands_do_not_depend_on_the_thread_count() {
    let recipe = Recipe::new([1500, 1100]).octaves(3);
    for (format, compression) in [
        (Format::Png, Compression::Fast),
        (Format::Png, Compression::Small),
        (Format::Tiff, Compression::Small),
        (Format::Exr, Compression::Fast),
    ] {
        let output = Output::default().format(format).depth(Depth::U16).compression(compression);
        let [one, five] = [1, 5].map(|threads| {
            let mut bytes = Vec::new();
            CPU.clone().threads(threads).write(&recipe, &mut bytes, &output).unwrap();
            bytes
        });
        assert!(one == five);
        assert!(max_difference(&decode(format, Depth::U16, &one), &floats(&recipe)) < 2.5e-4);
    }
}

#[test]
fn colour_is_tagged_or_linear_and_data_is_neither() {
    let (folder, output) = (Folder::new(), Output::default().depth(Depth::U8));
    let color = Recipe::new(8).ramp("#808080, #808080".parse().unwrap());
    for (recipe, is_color) in [
        (color.clone(), true),
        (color.clone().map(Map::Normal), false),
        (color.clone().map(Map::Height), false),
    ] {
        assert_eq!(
            saved(&folder, &recipe, "a.png", &output).windows(4).any(|name| name == b"sRGB"),
            is_color
        );
        assert_eq!(
            saved(&folder, &recipe, "a.tif", &output).windows(4).any(|name| name == b"acsp"),
            is_color
        );
        let format = ktx2::Reader::new(saved(&folder, &recipe, "a.ktx2", &output)).unwrap().header().format;
        assert_eq!(format == Some(ktx2::Format::R8G8B8A8_SRGB), is_color);
    }
    for format in [Format::Exr, Format::Ktx2] {
        let linear = decode(
            format,
            Depth::F32,
            &saved(&folder, &color, "a", &Output::default().depth(Depth::F32).format(format)),
        );
        assert!((linear[0] - 0.215_861).abs() < 1e-5, "{format}");
    }
}

#[test]
fn grey_paint_with_alpha_is_colour() {
    let [gray, nearly] = ["#808080", "#808081"].map(|base| {
        let smoke =
            Recipe::new(8).base(base.parse::<Color>().unwrap()).layers([Layer::default().paint(Paint::A)]);
        let stored =
            decode(Format::Exr, Depth::F32, &saved(&Folder::new(), &smoke, "a.exr", &Output::default()));
        assert!((stored[0] / stored[3] - 0.215_861).abs() < 1e-5, "{base}");
        stored
    });
    assert!(max_difference(&gray, &nearly) < 0.005);
}

#[test]
fn a_tiffs_colour_profile_has_the_standard_white_and_aligned_tags() {
    let bytes = Folder::new().render("marble --size 8 --depth 8", "m.tif");
    let profile = &bytes[bytes.windows(4).position(|name| name == b"acsp").unwrap() - 36..];
    let word = |at: usize| u32::from_be_bytes(profile[at..at + 4].try_into().unwrap()) as usize;
    assert_eq!([68, 72, 76].map(word), [0xf6d6, 0x1_0000, 0xd32d]);
    let tags = (0..word(128)).map(|tag| (word(136 + 12 * tag), word(140 + 12 * tag)));
    assert!(
        word(0) % 4 == 0
            && tags.into_iter().all(|(start, length)| start % 4 == 0 && start + length <= word(0))
    );
}

#[test]
fn a_gifs_later_frames_are_as_good_as_its_first() {
    let (folder, flags) = (Folder::new(), "--ramp terrain --scale 2 --size 96 --frames 200");
    let (exact, file) =
        (folder.render(&format!("{flags} --channels rgb"), "g.r8"), folder.render(flags, "g.gif"));
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options.read_info(&file[..]).unwrap();
    for (frame, exact) in exact.chunks(96 * 96 * 3).enumerate() {
        let rgba = &decoder.read_next_frame().unwrap().unwrap().buffer;
        let rgb: Vec<u8> = rgba.chunks(4).flat_map(|texel| &texel[..3]).copied().collect();
        assert!(max_difference(&rgb, exact) <= 8.0, "frame {frame}: {}", max_difference(&rgb, exact));
    }
}

#[test]
fn a_recipe_is_found_behind_the_pixels_of_a_png() {
    let (folder, recipe) = (Folder::new(), Recipe::new(8).seed(3));
    let bytes = saved(&folder, &recipe, "a.png", &Output::default());
    let [text, pixels, end] =
        [b"tEXt", b"IDAT", b"IEND"].map(|name| bytes.windows(4).position(|found| found == name).unwrap() - 4);
    folder
        .write("b.png", [&bytes[..text], &bytes[pixels..end], &bytes[text..pixels], &bytes[end..]].concat());
    assert_eq!(Recipe::open(folder.path("b.png")), Ok(recipe));
}

#[test]
fn a_file_that_is_cut_short_is_called_that() {
    let folder = Folder::new();
    for name in ["a.png", "a.tif", "a.exr", "a.ktx2"] {
        let bytes = folder.render("--size 64", name);
        for length in [40, bytes.len() * 3 / 4] {
            folder.write(name, &bytes[..length]);
            folder.run(&format!("compare --file {name}")).assert_failed(2, &[name, "cut short"]);
        }
    }
}

#[test]
fn a_tiff_in_a_layout_that_is_not_read_is_refused_by_name() {
    let folder = Folder::new();
    // As half floats: SampleFormat, a tag of one SHORT, becomes 3. `scripts/outside` has GDAL make others.
    let mut bytes = folder.render("--size 8 --depth 16", "a.tif");
    let entry = bytes.windows(8).rposition(|found| found == [0x53, 1, 3, 0, 1, 0, 0, 0]).unwrap();
    bytes[entry + 8] = 3;
    folder.write("a.tif", bytes);
    folder.run("compare --file a.tif").assert_failed(2, &["a.tif", "half floats"]);
}

#[test]
fn a_range_gives_floats_in_real_units() {
    let folder = Folder::new();
    let metres =
        decode(Format::R32, Depth::F32, &folder.render("--size 32 --normalize --range -200,1800", "a.r32"));
    let (low, high) = extremes(&metres);
    assert!(low == -200.0 && (high - 1800.0).abs() < 1e-2);
}

#[test]
fn npy_has_slices_before_and_channels_after() {
    let folder = Folder::new();
    for (flags, header) in [
        ("--size 5x4", "'<f4', 'fortran_order': False, 'shape': (4, 5)"),
        ("--size 5x4x3 --ramp fire --depth 8", "'|u1', 'fortran_order': False, 'shape': (3, 4, 5, 3)"),
        ("--size 5x4 --frames 2 --depth 16", "'<u2', 'fortran_order': False, 'shape': (2, 4, 5)"),
    ] {
        let bytes = folder.render(flags, "a.npy");
        assert!(String::from_utf8_lossy(&bytes[..128]).contains(header) && bytes[127] == b'\n');
    }
}

#[test]
fn ktx2_mips_average_flat_textures_and_volumes() {
    let folder = Folder::new();
    for (size, lengths) in [([2048, 512, 1], 12), ([16, 8, 4], 5), ([13, 7, 5], 4)] {
        let recipe = Recipe::new(size).scale(3.0);
        let file = ktx2::Reader::new(saved(
            &folder,
            &recipe,
            "a.ktx2",
            &Output::default().depth(Depth::F32).mips(true),
        ))
        .unwrap();
        let levels: Vec<Vec<f32>> =
            file.levels().map(|level| bytemuck::pod_collect_to_vec(level.data)).collect();
        assert_eq!((levels.len(), &levels[0]), (lengths, &floats(&recipe)));
        for (level, values) in levels.iter().enumerate() {
            assert_eq!(values.len() as u32, size.iter().map(|side| (side >> level).max(1)).product::<u32>());
        }
        assert!((mean(levels[0].iter().copied()) - f64::from(levels[lengths - 1][0])).abs() < 1e-5);
    }
}

#[test]
fn an_animation_is_the_same_frames_in_every_form() {
    let (folder, flags) = (Folder::new(), "--size 20x10 --frames 5 --fps 10 --speed 2");
    let raw = folder.render(flags, "a.r8");
    assert!(max_difference(&raw[200..400], &folder.render("--size 20x10 --z 1", "still.r8")) <= 1.0);

    let mut apng =
        png::Decoder::new(std::io::Cursor::new(folder.render(flags, "a.png"))).read_info().unwrap();
    let gif = folder.render(flags, "a.gif");
    let mut gif = gif::Decoder::new(&gif[..]).unwrap();
    folder.ok(&format!("render {flags} --backend cpu -o f_{{frame}}.png"));
    let atlas = image::load_from_memory(&folder.render(&format!("{flags} --atlas"), "atlas.png")).unwrap();
    assert_eq!((atlas.width(), atlas.height()), (60, 20));
    for (i, frame) in (0..).zip(raw.chunks(200)) {
        let mut found = [0; 200];
        apng.next_frame(&mut found).unwrap();
        let control = apng.info().frame_control.unwrap();
        assert_eq!((&found[..], control.delay_den / control.delay_num), (frame, 10));
        let found = gif.read_next_frame().unwrap().unwrap();
        assert_eq!((&found.buffer[..], found.delay), (frame, 10));
        assert_eq!(image::open(folder.path(&format!("f_{i:04}.png"))).unwrap().as_bytes(), frame);
        assert_eq!(atlas.crop_imm(i % 3 * 20, i / 3 * 10, 20, 10).as_bytes(), frame);
    }
    assert_eq!(atlas.crop_imm(40, 10, 20, 10).as_bytes(), [0; 200]);
}

#[test]
fn images_remember_their_recipe() {
    let folder = Folder::new();
    let (recipe, large) = (
        folder.ok("recipe wood --size 16 --seed 3").stdout,
        folder.render("wood --size 48 --seed 3", "large.png"),
    );
    for name in ["a.png", "a.tif", "a.exr", "a.ktx2"] {
        folder.render("wood --size 16 --seed 3", name);
        assert_eq!(folder.ok(&format!("recipe {name}")).stdout, recipe);
        assert!(folder.render(&format!("{name} --size 48"), "again.png") == large);
    }
    image::GrayImage::new(2, 2).save(folder.path("foreign.png")).unwrap();
    folder.run("recipe foreign.png").assert_failed(2, &["foreign.png", "no recipe"]);
}

#[test]
fn stored_renders_are_compared_by_their_own_recipe_and_place() {
    let folder = Folder::new();
    for (flags, name) in [
        ("--region 5,7,20x11 --depth 16", "a.png"),
        ("--frames 3 --ramp \"red, #00f8\"", "a.png"),
        ("--frames 5 --atlas=2", "a.png"),
        ("--range -5,900 --compression small", "a.tif"),
        ("fire --depth 8", "a.tif"),
        ("--ramp \"red, #00f8\" --depth 16", "a.exr"),
        ("water --compression small", "a.exr"),
        ("wood --mips", "a.ktx2"),
        ("wood --depth 16", "a.ktx2"),
        ("wood --half --mips", "a.ktx2"),
        ("--half --range -5,900", "a.ktx2"),
    ] {
        folder.render(&format!("{flags} --size 40x30"), name);
        folder.ok(&format!("compare --file {name}"));
        assert_eq!(folder.run(&format!("compare --file {name} --seed 1")).status, 1, "{flags}");
    }
    folder.render("--size 9x8x7", "v.ktx2");
    assert!(folder.ok("compare --file v.ktx2").text().contains("504"));
    assert!(folder.ok("compare --file v.ktx2 --region 2,3,5x4 --json").text().contains("\"texels\": 140"));

    let foreign = project("tests/data/reference/plain-256x256.png");
    folder.ok(&format!("compare --file \"{}\" --size 256 --scale 10", foreign.display()));
    folder
        .run(&format!("compare --file \"{}\" --size 255", foreign.display()))
        .assert_failed(2, &["256x256", "255x255"]);
    folder.write("cut.png", &folder.render("--size 200", "a.png")[..2000]);
    folder.run("compare --file cut.png").assert_failed(2, &["cut.png"]);
}

#[test]
#[ignore = "slow: writes and reads 4 GiB of pixels"]
fn a_png_of_over_4_gib_is_read_by_an_independent_decoder() {
    let (folder, recipe) = (Folder::new(), Recipe::new([65_536, 65_600]));
    CPU.save(&recipe, folder.path("a.png"), &Output::default()).unwrap();
    let mut reader =
        png::Decoder::new(std::io::BufReader::new(std::fs::File::open(folder.path("a.png")).unwrap()))
            .read_info()
            .unwrap();
    for _ in 1..65_600 {
        reader.next_row().unwrap().unwrap();
    }
    assert!(
        reader.next_row().unwrap().unwrap().data()
            == CPU.render_region::<u8>(&recipe, Region::new(0, 65_599, 65_536, 1)).unwrap()
    );
    reader.finish().unwrap();
}

#[test]
#[ignore = "slow: writes 4 GiB"]
fn a_tiff_just_under_4_gib_of_pixels_is_a_whole_bigtiff() {
    let (folder, recipe) = (Folder::new(), Recipe::new([16_384, 262_143]));
    CPU.save(&recipe, folder.path("a.tif"), &Output::default().depth(Depth::U8)).unwrap();
    let mut decoder =
        tiff::decoder::Decoder::new(std::fs::File::open(folder.path("a.tif")).unwrap()).unwrap();
    let last = decoder.strip_count().unwrap() - 1;
    let expected = CPU.render_region::<u8>(&recipe, Region::new(0, 262_142, 16_384, 1)).unwrap();
    assert!(decoder.read_chunk(last).unwrap().as_buffer(0).as_bytes().ends_with(&expected));
}

#[test]
fn files_in_memory_are_those_on_the_disk() {
    let (folder, maps) = (Folder::new(), [Map::Orm, Map::Color, Map::Height]);
    let recipe = Recipe::preset("rust").unwrap().size([70, 300]).normalize(true);
    let of = |format| Output::default().format(format).maps(maps);
    for output in
        [of(Format::Png), of(Format::Exr), of(Format::Dds).mips(true), of(Format::Ktx2).depth(Depth::U16)]
    {
        CPU.save(&recipe, folder.path("{map}"), &output).unwrap();
        assert!(
            CPU.encode(&recipe, &output).unwrap() == maps.map(|map| folder.read(map.name())),
            "{output:?}"
        );
    }
    let (clip, sheet) =
        (Recipe::new(8).frames(5), Output::default().format(Format::Png).atlas(Atlas::Square));
    assert!(CPU.encode(&clip, &sheet).unwrap() == [saved(&folder, &clip, "sheet", &sheet)]);
}
