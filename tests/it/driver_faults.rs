//! Faults of a real Vulkan driver, injected below wgpu by `tests/data/faulty_vulkan.c`.

use std::{fs, path::PathBuf, process::Command};

use wgpu_perlin::*;

use crate::common::*;

/// A folder with the faulty library in it, where faults are switched on too.
struct Driver(Folder);

impl Driver {
    fn new(faults: &[&str]) -> Self {
        let folder = Folder::new();
        let loader = Command::new("cc").arg("-print-file-name=libvulkan.so.1").output().unwrap().stdout;
        let mut build = Command::new("cc");
        build.arg(format!("-DREAL_LOADER={:?}", String::from_utf8(loader).unwrap().trim()));
        build
            .args(["-shared", "-fPIC", "-Wall", "-Wextra", "-Werror", "-o"])
            .arg(folder.path("libvulkan.so.1"));
        assert!(build.arg(project("tests/data/faulty_vulkan.c")).arg("-ldl").status().unwrap().success());
        faults.iter().for_each(|fault| folder.write(fault, ""));
        Self(folder)
    }

    fn run(&self, mut command: Command) -> Ran {
        command
            .env("LD_LIBRARY_PATH", self.0.path(""))
            .env("FAULTS", self.0.path(""))
            .env("WGPU_BACKEND", "vulkan");
        // With a driver named, `auto` looks for hardware even where there is no device node.
        if std::env::var_os("VK_ICD_FILENAMES").is_none() {
            let drivers = fs::read_dir("/usr/share/vulkan/icd.d").unwrap().map(|entry| entry.unwrap().path());
            command.env("VK_ICD_FILENAMES", std::env::join_paths(drivers).unwrap());
        }
        command.output().unwrap().into()
    }
}

/// Runs `body` in a process of its own that has the faulty driver, and asserts that nothing is printed.
fn on_faulty_driver(faults: &[&str], body: impl FnOnce()) {
    if std::env::var_os("FAULTS").is_some() {
        return body();
    }
    let mut test = Command::new(std::env::current_exe().unwrap());
    test.args(["--exact", std::thread::current().name().unwrap(), "--nocapture"]);
    test.env("XDG_RUNTIME_DIR", "/nonexistent");
    let ran = Driver::new(faults).run(test);
    assert!(ran.text().contains("1 passed") && ran.stderr.is_empty(), "{}{}", ran.text(), ran.stderr);
}

fn fault_file(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("FAULTS").unwrap()).join(name)
}

fn during<T>(fault: &str, work: impl FnOnce() -> T) -> T {
    fs::write(fault_file(fault), "").unwrap();
    let result = work();
    fs::remove_file(fault_file(fault)).unwrap();
    result
}

#[test]
fn the_command_answers_each_fault_with_one_line_and_keeps_the_old_file() {
    for (fault, words) in [("lost", "lost"), ("allocation", "GPU failed"), ("compile", "did not compile")] {
        let folder = Folder::new();
        folder.write("a.png", "old");
        let ran = Driver::new(&[fault]).run(folder.command("render --backend gpu --size 2048 -o a.png"));
        ran.assert_failed(3, &[words]);
        assert_eq!((folder.names(), folder.read("a.png")), (vec!["a.png".into()], b"old".into()));
    }
}

#[test]
fn a_device_lost_during_a_wait_is_an_error() {
    on_faulty_driver(&[], || {
        let engine = Engine::new(Backend::Gpu).unwrap();
        let error = during("lost", || engine.render::<u8>(&Recipe::new(2048))).unwrap_err();
        assert!(matches!(&error, Error::Device(cause) if cause.contains("lost")), "{error}");
    });
}

#[test]
fn the_render_after_a_failed_allocation_works() {
    on_faulty_driver(&[], || {
        let engine = Engine::new(Backend::Gpu).unwrap();
        let layered =
            |size| Recipe::new(size).layers(vec![Layer::new(Noise::default()); 16]).map(Map::Normal);
        engine.render::<u8>(&layered([1000, 400]).layers([Layer::default()])).unwrap();
        let error = during("allocation", || engine.render::<u8>(&layered([1000, 400]))).unwrap_err();
        assert!(matches!(&error, Error::Device(cause) if cause.contains("out of memory")), "{error}");
        assert_parity(&engine, &layered([40, 30]));
    });
}

#[test]
fn a_renderer_outlives_a_failed_allocation_and_reports_a_failed_compile() {
    on_faulty_driver(&[], || {
        let (device, queue) = new_device();
        let (renderer, recipe) = (Renderer::new(&device).unwrap(), Recipe::new(2048).map(Map::Normal));
        let create = |format| {
            let mut encoder = device.create_command_encoder(&Default::default());
            let created = renderer.create_texture(&mut encoder, &recipe, format, Mips::None);
            queue.submit([encoder.finish()]);
            created
        };
        let error = during("allocation", || create(wgpu::TextureFormat::Rgba32Float)).unwrap_err();
        assert!(matches!(&error, Error::Device(cause) if cause.contains("out of memory")), "{error}");
        create(wgpu::TextureFormat::Rgba32Float).unwrap();
        let error = during("compile", || create(wgpu::TextureFormat::Rgba8Unorm)).unwrap_err();
        assert!(matches!(&error, Error::Device(cause) if cause.contains("compile")), "{error}");
    });
}

/// A corner of a texture that is worth a GPU.
const LONG_JOB: &str = "terrain --size 65536 --region 0,0,64x64";

#[test]
fn auto_goes_by_the_whole_recipe_and_loads_no_driver_for_a_short_job() {
    let folder = Folder::new();
    let closing_line = |args: &str| {
        Driver::new(&["hardware"]).run(folder.command(&format!("render {args} -o a.png"))).stderr
    };
    assert!(closing_line(LONG_JOB).contains("on gpu"));
    assert!(closing_line(&format!("{LONG_JOB} --threads 1")).contains("on gpu"));
    assert!(closing_line("terrain --size 64").contains("on cpu"));
    assert!(closing_line("pebbles --size 16384 --region 0,0,64x64").contains("on gpu"));
    assert!(closing_line("terrain --size 8192 --region 0,0,8x8 --set antialias=3").contains("on gpu"));
    // Reading plain noise back takes longer than the CPU takes to draw it.
    assert!(closing_line("--size 65536 --octaves 6 --region 0,0,64x64").contains("on cpu"));

    let loads_vulkan = |args: &str| {
        let mut command = folder.command(&format!("render {args} -o a.png"));
        command.env("LD_DEBUG", "files");
        Driver::new(&["hardware"]).run(command).stderr.contains("libvulkan")
    };
    assert!(loads_vulkan(LONG_JOB) && !loads_vulkan("terrain --size 64"));
}

#[test]
fn auto_uses_the_cpu_if_a_shader_does_not_compile_and_says_so() {
    let folder = Folder::new();
    let ran =
        Driver::new(&["hardware", "compile"]).run(folder.command(&format!("render {LONG_JOB} -o a.png")));
    assert!(ran.status == 0 && ran.stderr.contains("warning: the CPU was used"), "{}", ran.stderr);
    assert!(ran.stderr.contains("on cpu") && folder.read("a.png") == folder.render(LONG_JOB, "b.png"));
}

#[test]
fn command_buffers_do_not_grow_with_the_slices() {
    on_faulty_driver(&[], || {
        let (device, queue) = new_device();
        let renderer = Renderer::new(&device).unwrap();
        let begun = || fs::metadata(fault_file("command-buffers")).map_or(0, |file| file.len());
        let command_buffers = |frames| {
            let (before, mut encoder) = (begun(), device.create_command_encoder(&Default::default()));
            let recipe = Recipe::new(64).frames(frames);
            renderer.create_texture(&mut encoder, &recipe, wgpu::TextureFormat::R8Unorm, Mips::All).unwrap();
            queue.submit([encoder.finish()]);
            begun() - before
        };
        let (few, many) = (command_buffers(4), command_buffers(256));
        assert!(few > 0 && many <= few + 2, "{few} and {many}");
    });
}
