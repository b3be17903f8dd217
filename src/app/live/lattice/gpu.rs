//! The wgpu side of a lattice picture. GPU objects live in egui's callback resources.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable, bytes_of, cast_slice};
use eframe::egui_wgpu::{Callback, CallbackResources, CallbackTrait, RenderState, ScreenDescriptor};
use egui::{PaintCallback, PaintCallbackInfo, Ui};
use wgpu::{BufferUsages, TextureFormat, vertex_attr_array};

use super::camera::{Camera, Focus};
use crate::{
    app::widgets::theme,
    files::{MOST_LANES, Palette, View},
    live::Frame,
    model::{NearBox, Vortex},
    views::Segment,
};

/// Closer together than this, in pixels, arrows give way to the colour field. A blend of the two would be mud.
const LEAST_ARROW_SPACING: f32 = 8.0;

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
    has_arrows: f32,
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
    has_cells: f32,
    wheel: [[f32; 4]; Palette::STEPS],
}

struct Renderer {
    layout: wgpu::BindGroupLayout,
    /// In the order of drawing: colour field, arrows, streamlines, vortices.
    pipelines: [wgpu::RenderPipeline; 4],
    target_is_linear: bool,
    lanes: [Option<LaneObjects>; MOST_LANES],
}

struct LaneObjects {
    uniforms: wgpu::Buffer,
    /// Spins, colours and brightness: bindings 1 to 3 of the shader.
    textures: [wgpu::Texture; 3],
    lines: Option<wgpu::Buffer>,
    vortices: Option<wgpu::Buffer>,
    bind_group: wgpu::BindGroup,
    uploaded_frame: u64,
    uploaded_uniforms: Uniforms,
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
    // A pass with no attributes takes no vertex buffer.
    let pipeline = |name: &str, instance_bytes: usize, attributes: &[wgpu::VertexAttribute]| {
        let (array_stride, step_mode) = (instance_bytes as u64, wgpu::VertexStepMode::Instance);
        let instances = [Some(wgpu::VertexBufferLayout { array_stride, step_mode, attributes })];
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(name),
            layout: Some(&pipeline_layout),
            vertex: wgpu::VertexState {
                module: &module,
                entry_point: Some(&format!("{name}_vertex")),
                compilation_options: Default::default(),
                buffers: if attributes.is_empty() { &[] } else { &instances },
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
    let pipelines = [
        pipeline("field", 0, &[]),
        pipeline("arrow", 0, &[]),
        pipeline(
            "line",
            size_of::<Segment>(),
            &vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Float32],
        ),
        pipeline("vortex", size_of::<Vortex>(), &vertex_attr_array![0 => Float32x3]),
    ];
    let target_is_linear = state.target_format.is_srgb();
    let renderer = Renderer { layout, pipelines, target_is_linear, lanes: Default::default() };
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

impl LaneObjects {
    fn new(device: &wgpu::Device, layout: &wgpu::BindGroupLayout, size: u32) -> Self {
        let formats = [TextureFormat::Rg32Float, TextureFormat::Rg32Float, TextureFormat::R8Unorm];
        let textures = formats.map(|format| {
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
        let views = textures.each_ref().map(|texture| texture.create_view(&Default::default()));
        let resources = std::iter::once(uniforms.as_entire_binding())
            .chain(views.iter().map(wgpu::BindingResource::TextureView));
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
            textures,
            lines: None,
            vortices: None,
            bind_group,
            uploaded_frame: 0,
            uploaded_uniforms: Uniforms::zeroed(),
        }
    }

    fn upload(&mut self, device: &wgpu::Device, queue: &wgpu::Queue, frame: &Frame) {
        if std::mem::replace(&mut self.uploaded_frame, frame.id) == frame.id {
            return;
        }
        let (layers, vortices) =
            (&frame.views.layers, frame.overlays.vortices.as_deref().unwrap_or_default());
        let spins = cast_slice(frame.spins.as_slice());
        let images = [Some(spins), layers.colours.as_deref().map(cast_slice), brightness_of(frame)];
        for (texture, bytes) in self.textures.iter().zip(images) {
            let Some(bytes) = bytes else { continue };
            let bytes_per_row = Some(bytes.len() as u32 / texture.height());
            let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
            queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
        }
        fill(device, queue, &mut self.lines, cast_slice(&layers.lines));
        fill(device, queue, &mut self.vortices, cast_slice(vortices));
    }
}

/// Each site's brightness, from the Memory view or else from the overlay of accepted moves.
fn brightness_of(frame: &Frame) -> Option<&[u8]> {
    frame.views.layers.brightness.as_deref().or(frame.overlays.accepted.as_deref())
}

/// Replaces the buffer with one of the next power of two in size if the bytes do not fit.
fn fill(device: &wgpu::Device, queue: &wgpu::Queue, vertices: &mut Option<wgpu::Buffer>, bytes: &[u8]) {
    if !bytes.is_empty() {
        vertices.take_if(|buffer| buffer.size() < bytes.len() as u64);
        let grown = || buffer(device, bytes.len().next_power_of_two(), BufferUsages::VERTEX);
        queue.write_buffer(vertices.get_or_insert_with(grown), 0, bytes);
    }
}

/// Where many sites share a pixel, the shader reads only every n-th, with n ≈ 0.8 / `pixels_per_site`. Other lattices
/// than the triangular one may have empty sites with period 2 or 3, so there n is no multiple of either.
fn stride(camera: &Camera, pixels_per_site: f32) -> f32 {
    let stride = (0.8 / pixels_per_site).round().max(1.0) as u32;
    let is_plain = camera.geometry.lattice == crate::model::Lattice::Triangular;
    (1..=stride).rfind(|stride| is_plain || (stride % 2 != 0 && stride % 3 != 0)).unwrap_or(1) as f32
}

struct DrawCall {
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
    let unit = |channel: u8| f32::from(channel) / 255.0;
    let extent = camera.rect.size() / camera.points_per_site;
    let pixels_per_site = camera.points_per_site * ui.pixels_per_point();
    let (layers, geometry) = (&frame.views.layers, camera.geometry);
    let has_arrows = !layers.hides_arrows && pixels_per_site >= LEAST_ARROW_SPACING;
    let single = |place: [f64; 2]| place.map(|coordinate| coordinate as f32);
    let a2 = single(geometry.grid().position_between([0.0, 1.0]));
    let (columns, rows) = (extent.x as u32 + 3, (extent.y / a2[1]) as u32 + 3);
    let uniforms = Uniforms {
        centre: single(camera.centre),
        half_extent: (0.5 * extent).into(),
        focus: focus.map_or([0.0; 2], |focus| single(geometry.position(focus.site))),
        pixels_per_site,
        size: geometry.size() as f32,
        ground: Palette::ground(dark).map(unit),
        has_arrows: has_arrows.into(),
        // Squared distances are whole numbers, so a half keeps rounding from deciding.
        focus_radius_squared: focus.map_or(-1.0, |focus| {
            NearBox::new(geometry, focus.radius).largest_distance_squared() as f32 + 0.5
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
        has_cells: layers.has_cells().into(),
        wheel: theme::wheel(view.palette, dark)
            .map(|[red, green, blue]| [unit(red), unit(green), unit(blue), 1.0]),
    };
    let arrows = if has_arrows { columns * rows } else { 0 };
    Callback::new_paint_callback(camera.rect, DrawCall { lane, frame: Arc::clone(frame), uniforms, arrows })
}

impl CallbackTrait for DrawCall {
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
            lanes[self.lane].take_if(|objects| objects.textures[0].width() != size);
            let objects = lanes[self.lane].get_or_insert_with(|| LaneObjects::new(device, layout, size));
            objects.upload(device, queue, &self.frame);
            let uniforms = Uniforms { target_is_linear: (*target_is_linear).into(), ..self.uniforms };
            if bytes_of(&uniforms) != bytes_of(&objects.uploaded_uniforms) {
                queue.write_buffer(&objects.uniforms, 0, bytes_of(&uniforms));
                objects.uploaded_uniforms = uniforms;
            }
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
        let lines = self.frame.views.layers.lines.len() as u32;
        let passes =
            [(&None, 1), (&None, self.arrows), (&objects.lines, lines), (&objects.vortices, vortices)];
        for (pipeline, (vertices, instances)) in pipelines.iter().zip(passes).filter(|(_, pass)| pass.1 > 0) {
            if let Some(vertices) = vertices {
                pass.set_vertex_buffer(0, vertices.slice(..));
            }
            pass.set_pipeline(pipeline);
            pass.draw(0..4, 0..instances);
        }
    }
}
