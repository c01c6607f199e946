//! Devices at their limits, and failing.

use std::ops::ControlFlow;

use wgpu_perlin::*;

use super::readback::{descriptor, read_texture_of};
use crate::common::*;

#[test]
fn floats_past_the_devices_limits_are_split_up_unasked() {
    for side in [5793, 8193] {
        let recipe = Recipe::new(side);
        assert!(max_difference(&GPU.render(&recipe).unwrap(), &floats(&recipe)) < 1e-5);
    }
}

#[test]
fn the_most_work_that_a_recipe_can_ask_for_is_all_done() {
    // llvmpipe ends loops in silence after 65,535 turns.
    let layers = vec![
        Layer::new(Noise::new(Basis::Worley).octaves(16).lacunarity(1.1).persistence(1.0))
            .amplitude(1.0 / 16.0);
        16
    ];
    let recipe = Recipe::new(8).layers(layers).map(Map::Shaded);
    assert_parity(&GPU, &recipe);
    let point = [[0.3, 0.6, 0.1]];
    assert!(
        max_difference(&GPU.points(&recipe, &point).unwrap(), &REFERENCE.points(&recipe, &point).unwrap())
            < 1e-5
    );
}

#[test]
fn ten_thousand_small_renders_take_flat_memory() {
    let (device, queue) = new_device();
    let engine = Engine::with_device(&device, &queue).unwrap();
    let render = |i: u32| {
        assert_eq!(engine.render::<u8>(&Recipe::new(8).seed(i.into())).unwrap().len(), 64);
        let counters = device.get_internal_counters().hal;
        counters.buffers.read() + counters.bind_groups.read() + counters.command_encoders.read()
    };
    let early = (0..100).map(render).max().unwrap();
    assert!(early > 0 && (100..10_000).map(render).all(|objects| objects <= early));
}

#[test]
fn eight_threads_share_an_engine() {
    std::thread::scope(|scope| {
        for thread in 0..8 {
            scope.spawn(move || {
                for i in 0..20 {
                    let recipe = Recipe::new(20 + 7 * thread).seed(i).octaves(1 + thread);
                    assert!(max_difference(&GPU.render(&recipe).unwrap(), &floats(&recipe)) < 1e-5);
                }
            });
        }
    });
}

#[test]
fn a_device_destroyed_in_mid_render_is_an_error_and_leaves_no_file() {
    let ((device, queue), folder) = (new_device(), Folder::new());
    let engine = Engine::with_device(&device, &queue).unwrap().threads(1).on_progress(move |_| {
        device.destroy();
        ControlFlow::Continue(())
    });
    folder.write("a.png", "old");
    for _ in 0..2 {
        let error = engine.save(&Recipe::new(4096), folder.path("a.png"), &Output::default()).unwrap_err();
        assert!(matches!(error, Error::Device(_)) && error.to_string().contains("open a new one"), "{error}");
    }
    assert_eq!((folder.names(), folder.read("a.png")), (vec!["a.png".into()], b"old".into()));
}

#[test]
fn a_device_without_compute_shaders_is_refused_by_name() {
    let required_limits = wgpu::Limits::downlevel_webgl2_defaults();
    let (device, _queue) = pollster::block_on(
        adapters()[0].request_device(&wgpu::DeviceDescriptor { required_limits, ..Default::default() }),
    )
    .unwrap();
    let refusal = Renderer::new(&device).unwrap_err().to_string();
    assert!(refusal.contains("max_compute") && refusal.contains("no compute shaders"), "{refusal}");
}

fn showing_an_image() -> Recipe {
    Recipe::new(8).field(Image::from_f32([1024, 1024], vec![0.75; 1 << 20]).unwrap())
}

#[test]
fn an_image_is_staged_once_however_often_an_encoder_renders_it() {
    let ((device, _queue), recipe) = (new_device(), showing_an_image());
    let (renderer, mut encoder) =
        (Renderer::new(&device).unwrap(), device.create_command_encoder(&Default::default()));
    let texture = device.create_texture(&descriptor(wgpu::TextureFormat::R32Float, [8, 8, 1], 1));
    let bytes: Vec<_> = (0..10)
        .map(|_| {
            renderer.render_texture(&mut encoder, &recipe, &texture).unwrap();
            device.get_internal_counters().hal.buffer_memory.read()
        })
        .collect();
    assert!(bytes[9] - bytes[0] < 4 << 20, "{bytes:?}");
}

#[test]
fn an_image_is_drawn_after_a_submission_that_was_refused() {
    let ((device, queue), recipe) = (new_device(), showing_an_image());
    let renderer = Renderer::new(&device).unwrap();
    let frame = |is_refused: bool| {
        let texture = device.create_texture(&descriptor(wgpu::TextureFormat::R32Float, [8, 8, 1], 1));
        let mut encoder = device.create_command_encoder(&Default::default());
        renderer.render_texture(&mut encoder, &recipe, &texture).unwrap();
        let (commands, scope) = (encoder.finish(), device.push_error_scope(wgpu::ErrorFilter::Validation));
        if is_refused {
            texture.destroy();
        }
        queue.submit([commands]);
        assert_eq!(pollster::block_on(scope.pop()).is_some(), is_refused);
        queue.submit([]);
        device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        texture
    };
    frame(true);
    assert!(max_difference(&read_texture_of(&device, &queue, &frame(false), 0), &[0.75; 64]) < 1e-6);
}

#[test]
fn the_command_renders_compares_and_lists_with_no_display() {
    let folder = Folder::new();
    let run = |args: &str| {
        Ran::from(
            folder
                .command(args)
                .env_remove("DISPLAY")
                .env_remove("WAYLAND_DISPLAY")
                .env_remove("XDG_RUNTIME_DIR")
                .output()
                .unwrap(),
        )
    };
    let (rendered, info) =
        (run("render --backend gpu --size 256 --scale 10 -o a.png"), GPU.adapter().unwrap());
    assert_eq!((rendered.status, rendered.stderr.lines().count()), (0, 1), "{}", rendered.stderr);
    assert!(rendered.stderr.contains("a.png: 256x256") && rendered.stderr.contains(&info.name));
    assert_eq!(rendered.stderr.contains("software"), info.device_type == wgpu::DeviceType::Cpu);
    let [found, expected] = [folder.path("a.png"), project("tests/data/reference/plain-256x256.png")]
        .map(|path| image::open(path).unwrap().into_luma8());
    assert!(max_difference(&found, &expected) <= 1.0);

    let compared = run("compare --size 64 --octaves 3 --json --heatmap h.png");
    let report: serde_json::Value = serde_json::from_slice(&compared.stdout).unwrap();
    assert!(
        compared.status == 0
            && report["max_error"].as_f64().unwrap() < 1e-5
            && report["adapter"] == info.name,
        "{report} {}",
        compared.stderr
    );
    assert!(image::open(folder.path("h.png")).unwrap().width() > 3 * 64);
    assert_eq!(run("compare --size 64 --tolerance 1e-12").status, 1);

    let listed = run("adapters");
    assert!(listed.text().contains(&info.name) && listed.stderr.is_empty(), "{}", listed.stderr);
    assert_eq!(
        run(&format!("render --size 8 -q -o b.png --adapter \"{}\"", info.name.to_uppercase())).status,
        0
    );
    run("render --adapter nonesuch -o c.png").assert_failed(2, &["nonesuch", &info.name]);
}

/// Mesa can be held to the version that NVIDIA's driver gives. Any other driver's adapter must work too, if it is listed.
#[test]
fn an_opengl_that_cannot_run_our_shaders_is_not_offered() {
    let folder = Folder::new();
    let old =
        [("WGPU_BACKEND", "gl"), ("MESA_GL_VERSION_OVERRIDE", "3.3"), ("MESA_GLSL_VERSION_OVERRIDE", "330")];
    let run = |args: &str| Ran::from(folder.command(args).envs(old).output().unwrap());
    let rendered = run("render --size 8 --backend gpu -o a.png");
    match run("adapters").stdout.is_empty() {
        true => rendered.assert_failed(3, &["no GPU adapter", "Vulkan"]),
        false => assert_eq!(rendered.status, 0, "{}", rendered.stderr),
    }
}

#[test]
fn bench_times_and_checks_the_cpu_and_the_adapter() {
    let (folder, backend) = (Folder::new(), GPU.adapter().unwrap().backend.to_string());
    let ran = Ran::from(
        folder.command("bench --size 64 --warp 0.3 --json").env("WGPU_BACKEND", backend).output().unwrap(),
    );
    let report: serde_json::Value = serde_json::from_slice(&ran.stdout).expect(&ran.stderr);
    // Not every adapter has a clock.
    crate::released::assert_keeps_keys("bench", &report, &["gpu_seconds"]);
    let [cpu, adapter, ..] = &report["processors"].as_array().unwrap()[..] else { panic!("{report}") };
    assert!(adapter["name"].as_str().unwrap().contains(&GPU.adapter().unwrap().name), "{report}");
    let results: Vec<_> =
        [cpu, adapter].iter().flat_map(|processor| processor["results"].as_array().unwrap()).collect();
    assert_eq!((ran.status, results.len()), (0, 5), "{report}");
    for result in results {
        let (error, seconds) = (result["max_error"].as_f64().unwrap(), result["seconds"].as_f64().unwrap());
        assert!(result["passed"] == true && error > 0.0 && error < 1e-4 && seconds > 0.0, "{result}");
    }
}
