    // Relief takes the stack here and one texel to each side. In a loop, drivers compile it only once.
    var stored: vec4f = vec4f(0.0, 0.0, 0.0, 0.0);
    var difference_in_x: vec4f = stored;
    var difference_in_y: vec4f = stored;
    for (var i: i32 = 0; i < 5; i++) {
        let toward: vec2f = vec2f(f32(i == 1) - f32(i == 2), f32(i == 3) - f32(i == 4));
        let found: vec4f = stack(p + vec3f(toward * CELLS_PER_TEXEL, 0.0));
        stored += found * f32(i == 0);
        difference_in_x += found * toward.x;
        difference_in_y += found * toward.y;
    }
