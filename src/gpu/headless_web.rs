//! On the web nothing may wait for a device, so there is no headless layer. An `Engine` there uses the CPU.

use wgpu::{AdapterInfo, Device, Queue};

use crate::{
    codec::Codec,
    depth::Depth,
    error::{Error, Result},
    program::Program,
    recipe::Region,
};

pub enum Headless {}

pub enum Pending {}

pub struct PendingBlocks {
    pub blocks: Pending,
    pub texels: Option<Pending>,
}

fn refusal() -> Error {
    Error::NoAdapter("on the web an Engine cannot wait for a GPU; use a Renderer, or the cpu back end".into())
}

impl Headless {
    pub fn open(_: &wgpu::Adapter) -> Result<Self> {
        Err(refusal())
    }

    pub fn new(_: &Device, _: &Queue) -> Result<Self> {
        Err(refusal())
    }

    pub fn set_cache_budget(&self, _: usize) {}

    pub fn adapter(&self) -> AdapterInfo {
        match *self {}
    }

    pub fn compile(&self, _: &Program, _: Option<Depth>) -> Result<()> {
        match *self {}
    }

    pub fn submit(&self, _: &Program, _: Region, _: u32, _: Depth) -> Result<Pending> {
        match *self {}
    }

    pub fn submit_blocks(&self, _: &Program, _: Region, _: u32, _: Codec, _: bool) -> Result<PendingBlocks> {
        match *self {}
    }

    pub fn collect(&self, _: Pending, _: &mut [u8]) -> Result<()> {
        match *self {}
    }

    pub fn points(&self, _: &Program, _: &[[f32; 3]], _: &mut [f32]) -> Result<()> {
        match *self {}
    }
}
