//! The wgpu side of a lattice picture. GPU objects live in egui's callback resources.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use eframe::egui_wgpu::{Callback, CallbackResources, CallbackTrait, RenderState, ScreenDescriptor};
use egui::{PaintCallback, PaintCallbackInfo, Ui};
use wgpu::{BufferUsages, TextureFormat};

use super::camera::{Camera, Focus};
use crate::{
    files::{MOST_LANES, Palette, View},
    live::Frame,
    model::{NearBox, Vortex},
    views::Segment,
};

/// Arrows fade into the colour field between these spacings, in pixels.
const ARROW_FADE: std::ops::RangeInclusive<f32> = 6.0..=8.0;

/// `View` in the shader.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Uniforms {
    centre: [f32; 2],
    half_extent: [f32; 2],
    focus: [f32; 2],
    pixels_per_site: f32,
    size: f32,
    ground: [f32; 3],
    arrow_opacity: f32,
    focus_radius_squared: f32,
    outside_focus: f32,
    has_brightness: f32,
    target_is_linear: f32,
    columns: u32,
    has_colours: f32,
    a2: [f32; 2],
    stride: f32,
    is_periodic: f32,
    line_pixels: f32,
    padding: f32,
    wheel: [[f32; 4]; Palette::STEPS],
}

struct Pipelines {
    field: wgpu::RenderPipeline,
    arrows: wgpu::RenderPipeline,
    lines: wgpu::RenderPipeline,
    vortices: wgpu::RenderPipeline,
}

struct Renderer {
    layout: wgpu::BindGroupLayout,
    pipelines: Pipelines,
    target_is_linear: bool,
    lanes: [Option<LaneObjects>; MOST_LANES],
}

struct LaneObjects {
    uniforms: wgpu::Buffer,
    spins: wgpu::Texture,
    colours: wgpu::Texture,
    brightness: wgpu::Texture,
    lines: Option<wgpu::Buffer>,
    vortices: Option<wgpu::Buffer>,
    bind_group: wgpu::BindGroup,
    uploaded_frame: u64,
}

pub fn is_software(state: &RenderState) -> bool {
    state.adapter.get_info().device_type == wgpu::DeviceType::Cpu
}

pub fn install(state: &RenderState) {
    let device = &state.device;
    let module = device.create_shader_module(wgpu::include_wgsl!("../../../../shaders/lattice.wgsl"));
    let entry = |binding, ty| wgpu::BindGroupLayoutEntry {
        binding,
        visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
        ty,
        count: None,
    };
    let uniforms = wgpu::BindingType::Buffer {
        ty: wgpu::BufferBindingType::Uniform,
        has_dynamic_offset: false,
        min_binding_size: None,
    };
    let texture = wgpu::BindingType::Texture {
        sample_type: wgpu::TextureSampleType::Float { filterable: false },
        view_dimension: wgpu::TextureViewDimension::D2,
        multisampled: false,
    };
    let entries = &[entry(0, uniforms), entry(1, texture), entry(2, texture), entry(3, texture)];
    let layout =
        device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some("lattice"), entries });
    let pipeline_layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: Some("lattice"),
        bind_group_layouts: &[Some(&layout)],
        immediate_size: 0,
    });
    let vortex_buffer = [Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Vortex>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3],
    })];
    let line_buffer = [Some(wgpu::VertexBufferLayout {
        array_stride: size_of::<Segment>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Float32],
    })];
    let pipeline = |name: &str, buffers: &[Option<wgpu::VertexBufferLayout<'_>>]| {
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(name),
            layout: Some(&pipeline_layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(&format!("{name}_vertex")),
                compilation_options: Default::default(),
                buffers,
            },
            fragment: Some(wgpu::FragmentState {
                module: &module,
                entry_point: Some(&format!("{name}_fragment")),
                compilation_options: Default::default(),
                targets: &[Some(wgpu::ColorTargetState {
                    format: state.target_format,
                    blend: Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                    write_mask: wgpu::ColorWrites::ALL,
                })],
            }),
            primitive: wgpu::PrimitiveState {
                topology: wgpu::PrimitiveTopology::TriangleStrip,
                ..Default::default()
            },
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        })
    };
    let pipelines = Pipelines {
        field: pipeline("field", &[]),
        arrows: pipeline("arrow", &[]),
        lines: pipeline("line", &line_buffer),
        vortices: pipeline("vortex", &vortex_buffer),
    };
    let renderer = Renderer {
        layout,
        pipelines,
        target_is_linear: state.target_format.is_srgb(),
        lanes: Default::default(),
    };
    state.renderer.write().callback_resources.insert(renderer);
}

fn buffer(device: &wgpu::Device, bytes: usize, usage: BufferUsages) -> wgpu::Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("lattice"),
        size: bytes as u64,
        usage: usage | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

fn upload(queue: &wgpu::Queue, texture: &wgpu::Texture, bytes: &[u8]) {
    let layout = wgpu::TexelCopyBufferLayout {
        offset: 0,
        bytes_per_row: Some(bytes.len() as u32 / texture.height()),
        rows_per_image: None,
    };
    queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
}

impl LaneObjects {
    fn new(device: &wgpu::Device, layout: &wgpu::BindGroupLayout, size: u32) -> Self {
        let formats = [TextureFormat::Rg32Float, TextureFormat::Rg32Float, TextureFormat::R8Unorm];
        let [spins, colours, brightness] = formats.map(|format| {
            device.create_texture(&wgpu::TextureDescriptor {
                label: Some("lattice"),
                size: wgpu::Extent3d { width: size, height: size, depth_or_array_layers: 1 },
                mip_level_count: 1,
                sample_count: 1,
                dimension: wgpu::TextureDimension::D2,
                format,
                usage: wgpu::TextureUsages::TEXTURE_BINDING | wgpu::TextureUsages::COPY_DST,
                view_formats: &[],
            })
        });
        let uniforms = buffer(device, size_of::<Uniforms>(), BufferUsages::UNIFORM);
        let views = [&spins, &colours, &brightness].map(|texture| texture.create_view(&Default::default()));
        let textures = views.iter().map(wgpu::BindingResource::TextureView);
        let resources = std::iter::once(uniforms.as_entire_binding()).chain(textures);
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let bind_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("lattice"),
            layout,
            entries: &entries,
        });
        Self {
            uniforms,
            spins,
            colours,
            brightness,
            lines: None,
            vortices: None,
            bind_group,
            uploaded_frame: 0,
        }
    }

    fn upload(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, frame: &Frame) {
        if std::mem::replace(&mut self.uploaded_frame, frame.id) == frame.id {
            return;
        }
        upload(queue, &self.spins, cast_slice(frame.spins.as_slice()));
        if let Some(colours) = &frame.views.layers.colours {
            upload(queue, &self.colours, cast_slice(colours));
        }
        if let Some(brightness) = brightness_of(frame) {
            upload(queue, &self.brightness, brightness);
        }
        fill(device, queue, &mut self.lines, cast_slice(&frame.views.layers.lines));
        fill(
            device,
            queue,
            &mut self.vortices,
            cast_slice(frame.overlays.vortices.as_deref().unwrap_or_default()),
        );
    }
}

/// Of the memory, or else of the accepted moves.
fn brightness_of(frame: &Frame) -> Option<&[u8]> {
    frame.views.layers.brightness.as_deref().or(frame.overlays.accepted.as_deref())
}

/// A vertex buffer, which grows as it must.
fn fill(device: &wgpu::Device, queue: &wgpu::Queue, vertices: &mut Option<wgpu::Buffer>, bytes: &[u8]) {
    if !bytes.is_empty() {
        vertices.take_if(|buffer| buffer.size() < bytes.len() as u64);
        let grown = || buffer(device, bytes.len().next_power_of_two(), BufferUsages::VERTEX);
        queue.write_buffer(vertices.get_or_insert_with(grown), 0, bytes);
    }
}

/// Where many sites share a pixel, every so many stand for them. A multiple of 2 or 3 could meet only the empty ones.
fn stride(camera: &Camera, pixels_per_site: f32) -> f32 {
    let stride = (0.8 / pixels_per_site).round().max(1.0) as u32;
    let is_plain = camera.geometry.lattice == crate::model::Lattice::Triangular;
    (1..=stride).rfind(|stride| is_plain || (stride % 2 != 0 && stride % 3 != 0)).unwrap_or(1) as f32
}

struct Picture {
    lane: usize,
    frame: Arc<Frame>,
    uniforms: Uniforms,
    arrows: u32,
}

pub fn callback(
    ui: &Ui,
    lane: usize,
    frame: &Arc<Frame>,
    camera: &Camera,
    view: &View,
    focus: Option<Focus>,
) -> PaintCallback {
    let dark = ui.visuals().dark_mode;
    let unit = |[red, green, blue]: [u8; 3]| [red, green, blue].map(|channel| f32::from(channel) / 255.0);
    let extent = camera.rect.size() / camera.points_per_site;
    let pixels_per_site = camera.points_per_site * ui.pixels_per_point();
    let (layers, geometry) = (&frame.views.layers, camera.geometry);
    let arrow_opacity =
        if layers.hides_arrows { 0.0 } else { egui::remap_clamp(pixels_per_site, ARROW_FADE, 0.0..=1.0) };
    let a2 = geometry.grid().position_between([0.0, 1.0]).map(|coordinate| coordinate as f32);
    let (columns, rows) = (extent.x as u32 + 3, (extent.y / a2[1]) as u32 + 3);
    let uniforms = Uniforms {
        centre: camera.centre.map(|coordinate| coordinate as f32),
        half_extent: (0.5 * extent).into(),
        focus: focus
            .map_or([0.0; 2], |focus| geometry.position(focus.site).map(|coordinate| coordinate as f32)),
        pixels_per_site,
        size: camera.geometry.size() as f32,
        ground: unit(Palette::ground(dark)),
        arrow_opacity,
        // Squared distances are whole numbers, so a half keeps rounding from deciding.
        focus_radius_squared: focus.map_or(-1.0, |focus| {
            NearBox::new(camera.geometry, focus.radius).largest_distance_squared() as f32 + 0.5
        }),
        outside_focus: focus.map_or(1.0, |focus| focus.outside),
        has_brightness: brightness_of(frame).is_some().into(),
        target_is_linear: 0.0,
        columns,
        has_colours: layers.colours.is_some().into(),
        a2,
        stride: stride(camera, pixels_per_site),
        is_periodic: geometry.is_periodic().into(),
        line_pixels: (0.0015 * pixels_per_site * geometry.size() as f32).clamp(0.7, 2.5),
        padding: 0.0,
        wheel: view.palette.table(dark).map(unit).map(|[red, green, blue]| [red, green, blue, 1.0]),
    };
    let arrows = if arrow_opacity > 0.0 { columns * rows } else { 0 };
    Callback::new_paint_callback(camera.rect, Picture { lane, frame: Arc::clone(frame), uniforms, arrows })
}

impl CallbackTrait for Picture {
    fn prepare(
        &self,
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        _: &ScreenDescriptor,
        _: &mut wgpu::CommandEncoder,
        resources: &mut CallbackResources,
    ) -> Vec<wgpu::CommandBuffer> {
        if let Some(Renderer { layout, lanes, target_is_linear, .. }) = resources.get_mut() {
            let size = self.frame.spins.geometry().size() as u32;
            lanes[self.lane].take_if(|objects| objects.spins.width() != size);
            let objects = lanes[self.lane].get_or_insert_with(|| LaneObjects::new(device, layout, size));
            objects.upload(device, queue, &self.frame);
            queue.write_buffer(
                &objects.uniforms,
                0,
                bytes_of(&Uniforms { target_is_linear: (*target_is_linear).into(), ..self.uniforms }),
            );
        }
        Vec::new()
    }

    fn paint(
        &self,
        _: PaintCallbackInfo,
        pass: &mut wgpu::RenderPass<'static>,
        resources: &CallbackResources,
    ) {
        let Some(Renderer { pipelines, lanes, .. }) = resources.get() else { return };
        let Some(objects) = &lanes[self.lane] else { return };
        pass.set_bind_group(0, &objects.bind_group, &[]);
        let vortices = self.frame.overlays.vortices.as_ref().map_or(0, Vec::len) as u32;
        let passes = [
            (&pipelines.field, &None, 1),
            (&pipelines.arrows, &None, self.arrows),
            (&pipelines.lines, &objects.lines, self.frame.views.layers.lines.len() as u32),
            (&pipelines.vortices, &objects.vortices, vortices),
        ];
        for (pipeline, vertices, instances) in passes.into_iter().filter(|&(.., instances)| instances > 0) {
            if let Some(vertices) = vertices {
                pass.set_vertex_buffer(0, vertices.slice(..));
            }
            pass.set_pipeline(pipeline);
            pass.draw(0..4, 0..instances);
        }
    }
}
