// The curves that blend a cell's corners.

import package::generated::constants::{FADE_COSINE, FADE_CUBIC, FADE_QUINTIC};
import package::portable::math::{sin_turns};

fn sines(turns: vec4f) -> vec4f {
    return vec4f(sin_turns(turns.x), sin_turns(turns.y), sin_turns(turns.z), sin_turns(turns.w));
}

fn fade(curve: i32, t: vec4f) -> vec4f {
    var faded: vec4f = t;
    // 6t^5 - 15t^4 + 10t^3 about the middle, because that form cancels near 1 and loses three bits.
    @if(fade_quintic) let u: vec4f = t - 0.5;
    @if(fade_quintic) if (curve == FADE_QUINTIC) { faded = u * (u * u * (u * u * 6.0 - 5.0) + 1.875) + 0.5; }
    @if(fade_cubic) if (curve == FADE_CUBIC) { faded = t * t * (t * -2.0 + 3.0); }
    @if(fade_cosine) let sine: vec4f = sines(t * 0.25);
    @if(fade_cosine) if (curve == FADE_COSINE) { faded = sine * sine; }
    return faded;
}

fn fade_slope(curve: i32, t: vec4f) -> vec4f {
    var slope: vec4f = vec4f(1.0, 1.0, 1.0, 1.0);
    @if(fade_quintic) if (curve == FADE_QUINTIC) { slope = t * t * (t - 1.0) * (t - 1.0) * 30.0; }
    @if(fade_cubic) if (curve == FADE_CUBIC) { slope = t * (t - 1.0) * -6.0; }
    @if(fade_cosine) if (curve == FADE_COSINE) { slope = sines(t * 0.5) * 1.5707963; }
    return slope;
}
