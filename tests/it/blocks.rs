//! Block compression in files. `scripts/outside blocks` has other programs read them.

use wgpu_perlin::*;

use crate::common::*;

const DDS_HEADER: usize = 148;

fn word(file: &[u8], at: usize) -> u32 {
    u32::from_le_bytes(*file[at..].first_chunk().unwrap())
}

pub fn check_files(backend: &str) {
    let folder = Folder::new();
    // The numbers are Direct3D's for the formats. No size here is whole blocks.
    for (recipe, output, format, bytes) in [
        ("mud --size 30x22", "", 99, 8 * 6 * 16),
        ("mud --size 30x22 --map orm", "", 98, 8 * 6 * 16),
        ("mud --size 30x22 --map normal", "", 83, 8 * 6 * 16),
        ("--size 9x6", "--mips", 80, (6 + 1 + 1 + 1) * 8),
        ("smoke --size 21 --frames 3", "--mips", 99, 3 * (36 + 9 + 4 + 1 + 1) * 16),
        ("--size 10 --projection cube", "", 80, 6 * 9 * 8),
        ("--size 9x6", "--codec none", 61, 9 * 6),
    ] {
        folder.ok(&format!("render {recipe} {output} --backend {backend} -o a.dds"));
        let file = folder.read("a.dds");
        assert_eq!((word(&file, 128), file.len()), (format, DDS_HEADER + bytes), "{recipe}");
        folder.ok(&format!("compare {recipe} --file a.dds"));
        assert_eq!(
            folder.run(&format!("compare {recipe} --offset 0.5,0.5 --file a.dds")).status,
            1,
            "{recipe}"
        );
    }
    folder.ok(&format!("render rust --size 70x50 --codec bc7 --mips --backend {backend} -o a.ktx2"));
    folder.ok("compare --file a.ktx2");
    folder.ok("compare --file a.ktx2 --region 3,3,30x46");

    let render = |flags: &str| folder.ok(&format!("render rust --size 64x32 --backend {backend} {flags}"));
    render("-o whole.dds");
    for shard in ["1/2", "2/2"] {
        render(&format!("--tiles 32 --shard {shard} -o t_{{x}}_{{y}}.dds"));
    }
    let [whole, left, right] =
        ["whole.dds", "t_0_0.dds", "t_1_0.dds"].map(|name| folder.read(name).split_off(DDS_HEADER));
    let joined: Vec<_> = left
        .chunks(8 * 16)
        .zip(right.chunks(8 * 16))
        .flat_map(|(left, right)| [left, right].concat())
        .collect();
    assert!(joined == whole);
}

#[test]
fn the_cpu_writes_blocks() {
    check_files("cpu");
}

#[test]
fn one_wrong_block_fails_the_comparison() {
    let folder = Folder::new();
    let mut file = folder.render("--size 256 --scale 4", "a.dds");
    file[DDS_HEADER + 8 * (64 * 3 + 5)..][..8].fill(0);
    folder.write("a.dds", &file);
    let ran = folder.run("compare --size 256 --scale 4 --file a.dds");
    assert!(ran.status == 1 && (ran.text() + &ran.stderr).contains("1 block"), "{}", ran.stderr);
    folder.write("a.dds", &file[..1000]);
    assert_ne!(folder.run("compare --size 256 --scale 4 --file a.dds").status, 0);
}

#[test]
fn a_codec_that_does_not_fit_is_refused_with_a_remedy() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--codec bc7 -o a.png", ".dds"),
        ("mud --codec bc4 -o a.dds", "bc7"),
        ("mud --codec bc5 -o a.dds", "normals"),
        ("--codec bc4 --depth 16 -o a.ktx2", "8 bits"),
        ("--size 4096x4x4 -o a.dds", "2048"),
    ] {
        folder.run(&format!("render {flags}")).assert_failed(2, &[words]);
    }
    assert!(folder.names().is_empty());
}

/// The numbers are those of Microsoft's `DDS_HEADER` and `DDS_HEADER_DXT10`.
#[test]
fn a_volume_has_the_blocks_of_each_slice_level_by_level() {
    let (folder, flags) = (Folder::new(), "--size 12x6x5 --scale 3");
    let file = folder.render(&format!("{flags} --mips"), "a.dds");
    let (has_depth, is_volume) = (word(&file, 8) & 0x80_0000 != 0, word(&file, 112) == 0x20_0000);
    assert!(has_depth && is_volume);
    assert_eq!([24, 28, 132, 140].map(|at| word(&file, at)), [5, 4, 4, 1]);
    assert_eq!(file.len(), DDS_HEADER + 8 * (3 * 2 * 5 + 2 * 2 + 1 + 1));
    folder.ok(&format!("render {flags} --backend cpu -o s{{frame}}.dds"));
    let slices: Vec<_> =
        (0..5).flat_map(|slice| folder.read(&format!("s000{slice}.dds")).split_off(DDS_HEADER)).collect();
    assert!(file[DDS_HEADER..].starts_with(&slices));

    // The second level is near that of the same volume without blocks.
    let plain = folder.render(&format!("{flags} --mips --codec none"), "b.dds");
    for slice in 0..2 {
        let mut flat = folder.render("--size 6x3", "c.dds");
        flat[DDS_HEADER..].copy_from_slice(&file[DDS_HEADER + slices.len() + 16 * slice..][..16]);
        let mut recipe = Recipe::new([6, 3]).field(Image::new("c.dds"));
        recipe.load_images_with(|_| Some(&flat)).unwrap();
        assert!(
            max_difference(
                &CPU.render::<u8>(&recipe).unwrap(),
                &plain[DDS_HEADER + 360 + 18 * slice..][..18]
            ) < 12.0
        );
    }
    folder.render("--size 32x32x3 --scale 2 --codec bc4", "a.ktx2");
    folder.ok("compare --file a.ktx2");
    folder.ok(&format!("compare {flags} --file b.dds"));
}

#[test]
fn the_widest_set_of_maps_has_the_blocks_of_each_map() {
    let (folder, flags) = (Folder::new(), "--ramp fire --size 32768 --region 0,0,32768x4 --channels rgba");
    let maps = "color,normal,orm,emission,height,roughness,metallic,occlusion,shaded";
    folder.ok(&format!("render {flags} --backend cpu --map {maps} -o {{map}}.dds"));
    assert!(folder.read("color.dds") == folder.render(flags, "alone.dds"));
}

/// The first level of a compressed file, as 8-bit codes of one channel.
fn decoded(file: &[u8], side: u32, channel: ImageChannel) -> Vec<u8> {
    let mut recipe = Recipe::new(side).field(Image::new("a.dds").channel(channel));
    recipe.load_images_with(|_| Some(file)).unwrap();
    CPU.render(&recipe).unwrap()
}

pub fn check_bc7(engine: &Engine) {
    let compressed = |recipe: &Recipe| {
        let mut file = Vec::new();
        engine.write(recipe, &mut file, &Output::default().format(Format::Dds)).unwrap();
        file
    };
    let lava = Recipe::preset("lava").unwrap().size(128);
    assert!(decoded(&compressed(&lava), 128, ImageChannel::Alpha).iter().all(|&alpha| alpha == 255));

    // Two patterns that have nothing to do with each other lie on no one line through the colours.
    let layer = |paint, seed| Layer::new(Noise::default().seed(seed)).paint(paint);
    let packed = Recipe::new(64).scale(24.0).layers([layer(Paint::R, 1), layer(Paint::G, 2)]);
    let (file, plain) = (compressed(&packed), engine.render::<u8>(&packed).unwrap());
    for (index, channel) in [ImageChannel::Red, ImageChannel::Green].into_iter().enumerate() {
        let expected: Vec<_> = plain.chunks(3).map(|texel| texel[index]).collect();
        let error = max_difference(&decoded(&file, 64, channel), &expected);
        assert!(error <= 32.0, "{channel}: {error}");
    }
}

#[test]
fn bc7_stays_opaque_and_keeps_channels_apart() {
    check_bc7(&CPU);
}

#[test]
fn the_colour_map_of_a_grey_material_is_srgb() {
    // The numbers are Direct3D's for BC7 and RGBA8 as sRGB, and Vulkan's for the latter.
    let (folder, flags) = (Folder::new(), "--size 8 --set material.roughness=0.5");
    assert_eq!(word(&folder.render(flags, "a.dds"), 128), 99);
    assert_eq!(word(&folder.render(&format!("{flags} --codec none"), "a.dds"), 128), 29);
    assert_eq!(word(&folder.render(flags, "a.ktx2"), 12), 43);
    folder.ok("compare --file a.ktx2");
}

#[test]
fn a_cut_out_keeps_its_coverage_at_each_level() {
    let folder = Folder::new();
    let flags =
        "--size 128 --scale 24 --ramp \"#00000000, #00ff0000 0.55, #00ff00ff 0.7\" --codec none --mips";
    let coverages = |option: &str| {
        let mut rest = &folder.render(&format!("{flags} {option}"), "a.dds")[DDS_HEADER..];
        [128, 64, 32, 16].map(|side| {
            let level = rest.split_off(..4 * side * side).unwrap();
            mean(level.chunks(4).map(|texel| f32::from(texel[3] >= 128)))
        })
    };
    let (plain, kept) = (coverages(""), coverages("--alpha-cutoff 0.5"));
    assert!(plain[3] < plain[0] / 2.0, "{plain:?}");
    assert!(kept.iter().all(|share| (share - plain[0]).abs() < 0.02), "{kept:?}");
}
