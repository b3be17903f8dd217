// The lattice in four passes: a colour field, an arrow for each visible site, streamlines, and vortex markers.
// Places are in lattice constants, with y up. Colours are sRGB with premultiplied alpha, as in egui.

struct View {
    centre: vec2f,
    half_extent: vec2f,
    // The site whose box is lit.
    focus: vec2f,
    pixels_per_site: f32,
    size: f32,
    ground: vec3f,
    // 0 for the colour field alone, 1 for arrows on a faint one.
    has_arrows: f32,
    // Negative if no box is lit.
    focus_radius_squared: f32,
    // How much of its colour a site outside that box keeps.
    outside_focus: f32,
    has_brightness: f32,
    target_is_linear: f32,
    // The arrows of one row, on screen.
    columns: u32,
    // Whether `colours` stands in for the spins.
    has_colours: f32,
    // The grid's second vector. The first is (1, 0).
    a2: vec2f,
    // Where many sites share a pixel, the field looks at one in so many.
    stride: f32,
    is_periodic: f32,
    // Half the width of a streamline at its head.
    line_pixels: f32,
    // Whether each site is a cell of one colour, with its arrow cut out.
    has_cells: f32,
    // The colours of the directions, anticlockwise from +x.
    wheel: array<vec4f, 256>,
}

@group(0) @binding(0) var<uniform> view: View;
@group(0) @binding(1) var spins: texture_2d<f32>;
@group(0) @binding(2) var colours: texture_2d<f32>;
@group(0) @binding(3) var brightness: texture_2d<f32>;

const TAU = 6.2831853;

fn texel(site: vec2f) -> vec2i {
    return vec2i(site - view.size * floor((site + 0.5) / view.size));
}

fn place_of(site: vec2f) -> vec2f {
    return vec2f(site.x, 0.0) + site.y * view.a2;
}

// 0 beyond a free edge, and otherwise 1.
fn exists(site: vec2f) -> f32 {
    return max(view.is_periodic, f32(all(site > vec2f(-0.5)) && all(site < vec2f(view.size - 0.5))));
}

// Zero at an empty site.
fn spin_at(site: vec2f) -> vec2f {
    return exists(site) * textureLoad(spins, texel(site), 0).xy;
}

// The direction that gives a site its colour.
fn paint_at(site: vec2f) -> vec2f {
    if view.has_colours == 0.0 {
        return spin_at(site);
    }
    return exists(site) * textureLoad(colours, texel(site), 0).xy;
}

fn colour_of(direction: vec2f) -> vec3f {
    let turn = atan2(direction.y, direction.x + 1e-20) / TAU;
    return view.wheel[u32(turn * 256.0 + 256.5) & 255u].rgb;
}

// The periodic image of a displacement that lies in the rectangle of one period about zero.
fn nearest_image(way: vec2f) -> vec2f {
    if view.is_periodic == 0.0 {
        return way;
    }
    let shifted = way - round(way.y / (view.a2.y * view.size)) * place_of(vec2f(0.0, view.size));
    return vec2f(shifted.x - view.size * round(shifted.x / view.size), shifted.y);
}

// 1 inside the lit box and 0 outside.
fn in_focus(place: vec2f) -> f32 {
    let way = abs(nearest_image(place - view.focus));
    let other_way = view.is_periodic * place_of(vec2f(0.0, view.size)) - way;
    return f32(min(dot(way, way), dot(other_way, other_way)) <= view.focus_radius_squared);
}

// One period about the middle of the picture is at full strength, and its copies are faint.
fn emphasis(place: vec2f) -> f32 {
    let beyond = abs(place - view.centre) - 0.5 * view.size * vec2f(1.0, view.a2.y);
    let is_copy = view.is_periodic * clamp(max(beyond.x, beyond.y) * view.pixels_per_site + 0.5, 0.0, 1.0);
    return mix(1.0, 0.3, is_copy) * mix(view.outside_focus, 1.0, in_focus(place));
}

fn brightness_at(site: vec2f) -> f32 {
    if view.has_brightness == 0.0 {
        return 1.0;
    }
    return mix(0.16, 1.0, textureLoad(brightness, texel(site), 0).r);
}

fn output(colour: vec3f, alpha: f32) -> vec4f {
    let linear = select(pow((colour + 0.055) / 1.055, vec3f(2.4)), colour / 12.92, colour < vec3f(0.04045));
    return vec4f(select(colour, linear, view.target_is_linear != 0.0) * alpha, alpha);
}

struct Varying {
    @builtin(position) clip: vec4f,
    // The place on the lattice, or within an arrow or a marker.
    @location(0) local: vec2f,
    @location(1) @interpolate(flat) paint: vec4f,
}

fn clip_from_lattice(place: vec2f) -> vec4f {
    return vec4f((place - view.centre) / view.half_extent, 0.0, 1.0);
}

// The corners of a square from −1 to 1, as a triangle strip.
fn corner(vertex: u32) -> vec2f {
    return vec2f(f32(vertex & 1u), f32(vertex >> 1u)) * 2.0 - 1.0;
}

@vertex
fn field_vertex(@builtin(vertex_index) vertex: u32) -> Varying {
    return Varying(vec4f(corner(vertex), 0.0, 1.0), view.centre + corner(vertex) * view.half_extent, vec4f());
}

fn nearest_site(place: vec2f) -> vec2f {
    let y = floor(place.y / view.a2.y);
    let below = vec2f(round(place.x - view.a2.x * y), y);
    let above = vec2f(round(place.x - view.a2.x * (y + 1.0)), y + 1.0);
    return select(above, below, distance(place, place_of(below)) < distance(place, place_of(above)));
}

@fragment
fn field_fragment(in: Varying) -> @location(0) vec4f {
    if view.has_cells != 0.0 {
        let site = nearest_site(in.local / view.stride) * view.stride;
        let strength = sqrt(length(paint_at(site))) * brightness_at(site) * emphasis(in.local);
        return output(mix(view.ground, colour_of(paint_at(site)), strength), 1.0);
    }
    // A weighted mean of the spins nearby.
    let stride = view.stride;
    let reach = mix(1.73, 0.86, view.has_arrows);
    let rings = select(2, 1, view.has_arrows == 1.0);
    let place = in.local / stride;
    var sum = vec2f();
    var lit = 0.0;
    var present = 1e-9;
    var total = 0.0;
    for (var row = 1 - rings; row <= rings; row++) {
        let y = floor(place.y / view.a2.y) + f32(row);
        for (var column = 1 - rings; column <= rings; column++) {
            let site = vec2f(floor(place.x - view.a2.x * y) + f32(column), y);
            let way = place - place_of(site);
            let closeness = max(0.0, 1.0 - dot(way, way) / (reach * reach));
            let weight = closeness * closeness;
            let paint = paint_at(site * stride);
            let counted = weight * f32(any(paint != vec2f()));
            sum += weight * paint;
            lit += counted * brightness_at(site * stride);
            present += counted;
            total += weight;
        }
    }
    // The colour fades where the spins disagree, as in the core of a vortex, and where they end.
    let agreement = sqrt(length(sum) / present) * clamp(4.0 * present / total - 0.6, 0.0, 1.0);
    let under_arrows = 0.16 + 0.11 * in_focus(in.local);
    let strength = agreement * lit / present * mix(1.0, under_arrows, view.has_arrows) * emphasis(in.local);
    return output(mix(view.ground, colour_of(sum), strength), 1.0);
}

@vertex
fn arrow_vertex(@builtin(vertex_index) vertex: u32, @builtin(instance_index) instance: u32) -> Varying {
    let bottom_left = view.centre - view.half_extent;
    let y = floor(bottom_left.y / view.a2.y) + f32(instance / view.columns);
    let site = vec2f(floor(bottom_left.x - view.a2.x * y) + f32(instance % view.columns), y);
    let spin = spin_at(site);
    let local = corner(vertex) * (vec2f(0.47, 0.26) + 1.0 / view.pixels_per_site);
    let place = place_of(site) + local.x * spin + local.y * vec2f(-spin.y, spin.x);
    let alpha = emphasis(place_of(site)) * brightness_at(site);
    let paint = select(vec4f(colour_of(paint_at(site)), alpha), vec4f(view.ground, 0.6), view.has_cells != 0.0);
    return Varying(clip_from_lattice(place), local, paint);
}

@fragment
fn arrow_fragment(in: Varying) -> @location(0) vec4f {
    // Signed distances to the shaft and the head, which give a pixel of anti-aliasing.
    let aside = abs(in.local.y);
    let shaft = max(aside - max(0.062, 0.7 / view.pixels_per_site), abs(in.local.x + 0.16) - 0.27);
    let head = max(0.03 - in.local.x, 0.5 * (in.local.x - 0.47) + 0.866 * aside);
    return output(in.paint.rgb, in.paint.a * clamp(0.5 - min(shaft, head) * view.pixels_per_site, 0.0, 1.0));
}

// A piece of a streamline, in the colour of the ground. `weight` grows toward the line's head.
@vertex
fn line_vertex(
    @builtin(vertex_index) vertex: u32,
    @location(0) start: vec2f,
    @location(1) end: vec2f,
    @location(2) weight: f32,
) -> Varying {
    let half_width = view.line_pixels * (0.4 + 0.6 * weight);
    let local = corner(vertex) * vec2f(0.5, half_width + 1.0);
    let way = end - start;
    let aside = normalize(vec2f(-way.y, way.x)) / view.pixels_per_site;
    let place = view.centre + nearest_image(start + 0.5 * way - view.centre) + local.x * way + local.y * aside;
    return Varying(clip_from_lattice(place), local, vec4f(half_width, 0.1 + 0.7 * weight, 0.0, 0.0));
}

@fragment
fn line_fragment(in: Varying) -> @location(0) vec4f {
    return output(view.ground, in.paint.y * clamp(in.paint.x + 0.5 - abs(in.local.y), 0.0, 1.0));
}

fn marker_pixels() -> f32 {
    return max(min(0.4 * view.pixels_per_site, 8.0 + 0.1 * view.pixels_per_site), min(4.6, 0.8 * view.pixels_per_site));
}

// `vortex` is its place and its charge.
@vertex
fn vortex_vertex(@builtin(vertex_index) vertex: u32, @location(0) vortex: vec3f) -> Varying {
    let local = corner(vertex) * (marker_pixels() + 1.0);
    let place = view.centre + nearest_image(vortex.xy - view.centre) + local / view.pixels_per_site;
    return Varying(clip_from_lattice(place), local, vec4f(vortex.z));
}

// A white disc with a plus for a vortex, and a black one with a minus for an antivortex.
@fragment
fn vortex_fragment(in: Varying) -> @location(0) vec4f {
    let radius = marker_pixels();
    let is_vortex = in.paint.x > 0.0;
    let bars = abs(in.local);
    let across = max(bars.x - 0.55 * radius, bars.y - 0.13 * radius);
    let upright = max(bars.y - 0.55 * radius, bars.x - 0.13 * radius);
    let glyph = select(across, min(across, upright), is_vortex);
    let ink = clamp(0.5 - min(glyph, 0.86 * radius - length(in.local)), 0.0, 1.0) * clamp(radius - 2.0, 0.0, 1.0);
    return output(vec3f(select(ink, 1.0 - ink, is_vortex)), clamp(0.5 + radius - length(in.local), 0.0, 1.0));
}
