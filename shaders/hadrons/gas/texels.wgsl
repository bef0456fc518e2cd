// Where texel n of a list lies in its texture. scripts/texels.mjs writes the functions that read structs from there.
fn texelAt(n: u32) -> vec2u { return vec2u(n % TEXELS_IN_ROW, n / TEXELS_IN_ROW); }
