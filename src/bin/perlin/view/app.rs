//! Events in, pictures out.

use std::{
    path::PathBuf,
    time::{Duration, Instant, SystemTime},
};

use wgpu_perlin::{Error, Output, Recipe, Result};
use winit::{
    application::ApplicationHandler,
    event::{MouseButton, MouseScrollDelta, WindowEvent},
    event_loop::{ActiveEventLoop, ControlFlow},
    keyboard::{Key, NamedKey},
    window::WindowId,
};

use super::{scene::Scene, screen::Screen};
use crate::{
    console,
    flags::{self, RecipeFlags},
};

/// How often the recipe file is looked at. Looking, unlike watching, survives editors that save by renaming.
const POLL: Duration = Duration::from_millis(150);

pub struct App {
    flags: RecipeFlags,
    output: Option<PathBuf>,
    scene: Scene,
    screen: Option<Screen>,
    /// The recipe file's date and length when it was last read.
    stamp: Option<(SystemTime, u64)>,
    /// Why the picture is not that of the file.
    complaint: Option<String>,
    /// When the last frame was drawn, while z is animated.
    playing: Option<Instant>,
    /// In shares of the picture.
    cursor: [f64; 2],
    dragging: bool,
    pub failure: Option<Error>,
}

fn stamp(flags: &RecipeFlags) -> Option<(SystemTime, u64)> {
    let metadata = flags.recipe.as_ref()?.metadata().ok()?;
    Some((metadata.modified().ok()?, metadata.len()))
}

impl App {
    pub fn new(flags: RecipeFlags, recipe: Recipe, output: Option<PathBuf>) -> Self {
        let (stamp, scene) = (stamp(&flags), Scene::new(recipe));
        Self {
            flags,
            output,
            scene,
            screen: None,
            stamp,
            complaint: None,
            playing: None,
            cursor: [0.5; 2],
            dragging: false,
            failure: None,
        }
    }

    fn redraw(&self) {
        self.screen.iter().for_each(|screen| screen.window.request_redraw());
    }

    fn fail(&mut self, events: &ActiveEventLoop, error: Error) {
        self.failure = Some(error);
        events.exit();
    }

    /// Makes a change, unless it would take the recipe past a limit.
    fn change(&mut self, change: impl FnOnce(&mut Scene)) {
        let mut scene = self.scene.clone();
        change(&mut scene);
        if scene.still().validate().is_ok() {
            self.scene = scene;
        }
        self.redraw();
    }

    fn reload(&mut self) {
        self.complaint = match self.flags.build() {
            Ok(recipe) => {
                flags::warn(&recipe);
                self.scene.recipe = recipe;
                if self.scene.still().validate().is_err() {
                    self.scene = Scene::new(self.scene.recipe.clone());
                }
                None
            }
            Err(error) => {
                console::say(format_args!("error: {error} (keeping the last good picture)"));
                Some(error.to_string())
            }
        };
        self.redraw();
    }

    fn save(&self) {
        let free = || (1..).map(|n| PathBuf::from(format!("perlin-{n}.png"))).find(|path| !path.exists());
        let Some((screen, path)) = self.screen.as_ref().zip(self.output.clone().or_else(free)) else {
            return;
        };
        match screen.engine.save(&self.scene.still(), &path, &Output::default()) {
            Ok(_) => console::say(format_args!("saved {}", path.display())),
            Err(error) => console::say(format_args!("error: {error}")),
        }
    }

    fn press(&mut self, events: &ActiveEventLoop, key: Key<&str>) {
        match key {
            Key::Named(NamedKey::Escape) | Key::Character("q" | "Q") => events.exit(),
            Key::Named(NamedKey::ArrowLeft) => self.change(|scene| scene.pan([-0.125, 0.0])),
            Key::Named(NamedKey::ArrowRight) => self.change(|scene| scene.pan([0.125, 0.0])),
            Key::Named(NamedKey::ArrowUp) => self.change(|scene| scene.pan([0.0, -0.125])),
            Key::Named(NamedKey::ArrowDown) => self.change(|scene| scene.pan([0.0, 0.125])),
            Key::Named(NamedKey::Space) => {
                self.playing = self.playing.xor(Some(Instant::now()));
                self.redraw();
            }
            Key::Character("+" | "=") => self.change(|scene| scene.zoom(1.25, [0.5; 2])),
            Key::Character("-") => self.change(|scene| scene.zoom(0.8, [0.5; 2])),
            Key::Character("n" | "N") => self.change(|scene| scene.seed_steps += 1),
            Key::Character("p" | "P") => self.change(|scene| scene.seed_steps -= 1),
            Key::Character("t" | "T") => self.change(|scene| scene.tiled ^= true),
            Key::Character("m" | "M") => self.change(Scene::next_map),
            Key::Character("r" | "R") => self.change(|scene| *scene = Scene::new(scene.recipe.clone())),
            Key::Character("s" | "S") => self.save(),
            _ => {}
        }
    }

    fn point_at(&mut self, x: f64, y: f64) {
        let Some(screen) = &self.screen else { return };
        let [left, top, width, height] =
            screen.viewport(&self.scene.recipe, self.scene.repeats()).map(f64::from);
        let now = [(x - left) / width, (y - top) / height];
        let before = std::mem::replace(&mut self.cursor, now);
        if self.dragging {
            self.change(|scene| scene.pan([before[0] - now[0], before[1] - now[1]]));
        }
    }

    fn draw(&mut self) -> Result<()> {
        if let Some(last) = &mut self.playing {
            let seconds = std::mem::replace(last, Instant::now()).elapsed().as_secs_f64();
            self.change(|scene| scene.time += seconds);
        }
        let Some(screen) = &mut self.screen else { return Ok(()) };
        screen.window.set_title(&format!(
            "perlin  {}",
            self.complaint.clone().unwrap_or_else(|| self.scene.describe())
        ));
        screen.draw(&self.scene.still(), self.scene.repeats(), self.scene.magnification())
    }
}

impl ApplicationHandler for App {
    fn resumed(&mut self, events: &ActiveEventLoop) {
        match Screen::open(events) {
            Ok(screen) => self.screen = Some(screen),
            Err(error) => self.fail(events, error),
        }
    }

    fn window_event(&mut self, events: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        match event {
            WindowEvent::CloseRequested => events.exit(),
            WindowEvent::Resized(_) => self.redraw(),
            WindowEvent::RedrawRequested => self.draw().unwrap_or_else(|error| self.fail(events, error)),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } if event.state.is_pressed() => {
                self.press(events, event.logical_key.as_ref())
            }
            WindowEvent::MouseInput { state, button: MouseButton::Left, .. } => {
                self.dragging = state.is_pressed()
            }
            WindowEvent::CursorMoved { position, .. } => self.point_at(position.x, position.y),
            WindowEvent::MouseWheel { delta, .. } => {
                let (notches, anchor) = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => (f64::from(lines), self.cursor),
                    MouseScrollDelta::PixelDelta(pixels) => (pixels.y / 40.0, self.cursor),
                };
                self.change(|scene| scene.zoom(1.15f64.powf(notches), anchor));
            }
            _ => {}
        }
    }

    fn about_to_wait(&mut self, events: &ActiveEventLoop) {
        let now = stamp(&self.flags);
        if now.is_some() && std::mem::replace(&mut self.stamp, now) != now {
            self.reload();
        }
        events.set_control_flow(ControlFlow::wait_duration(POLL));
    }

    /// The surface must go before the display connection does.
    fn exiting(&mut self, _: &ActiveEventLoop) {
        self.screen = None;
    }
}
