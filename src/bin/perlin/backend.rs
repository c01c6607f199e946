//! The flags that choose a back end, and the progress bar that follows it.

use std::{io::IsTerminal, ops::ControlFlow};

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use wgpu_perlin::{Backend, Engine, Error, Recipe, Result};

use crate::{
    console,
    parse::{names, whole},
    process,
};

#[derive(Args)]
#[command(next_help_heading = "Back end")]
pub struct BackendFlags {
    /// auto takes a hardware GPU for a long job, else the CPU; gpu takes any adapter [default: auto; gpu for compare]
    #[arg(long, value_parser = names!(Backend))]
    backend: Option<Backend>,
    /// Part of a name or API that `perlin adapters` lists. WGPU_BACKEND is honoured too
    #[arg(long, value_name = "NAME")]
    adapter: Option<String>,
    /// For CPU noise and compression; it never changes the output [default: one a core]
    #[arg(long, value_name = "N", value_parser = whole::<u16>)]
    threads: Option<u16>,
    /// No progress bar and no closing line
    #[arg(short, long)]
    pub quiet: bool,
}

/// An engine whose bar is cleared when it is dropped.
pub struct Running {
    pub engine: Engine,
    bar: ProgressBar,
}

impl BackendFlags {
    pub fn open(&self, default: Backend, recipe: &Recipe) -> Result<Running> {
        self.open_with(default, |engine| engine.for_recipe(recipe))
    }

    /// `settle` gives the engine that `auto` comes to.
    pub fn open_with(
        &self,
        default: Backend,
        settle: impl FnOnce(Engine) -> Result<Engine>,
    ) -> Result<Running> {
        if self.threads.is_some_and(|threads| !(1..=1024).contains(&threads)) {
            return Err(Error::Input("--threads: expected a whole number from 1 to 1024".into()));
        }
        let backend = self.backend.unwrap_or(default);
        let engine = match (&self.adapter, backend) {
            (None, _) => settle(Engine::new(backend)?)?,
            (Some(name), Backend::Auto | Backend::Gpu) => Engine::with_adapter(name)?,
            (Some(_), _) => {
                return Err(Error::Input(format!(
                    "--adapter picks a GPU, and the back end is {backend}; drop one of them"
                )));
            }
        };
        let bar = if self.quiet || !std::io::stderr().is_terminal() {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        if let Ok(style) = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left") {
            bar.set_style(style);
        }
        let shown = bar.clone();
        let engine = engine.threads(self.threads.unwrap_or(0).into()).on_progress(move |progress| {
            shown.set_length(progress.total);
            shown.set_position(progress.done);
            if process::is_stopping() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        Ok(Running { engine, bar })
    }
}

impl Running {
    /// Clears the bar, and names the back end.
    pub fn finish(self) -> String {
        if let Some(cause) = self.engine.fallback() {
            self.bar.finish_and_clear();
            console::say(format_args!("warning: the CPU was used, because the GPU failed: {cause}"));
        }
        self.engine.to_string()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
