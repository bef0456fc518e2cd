// The piece of the surface f = 0 inside one space-time cube, from f at its corners.
// By Gauss's theorem its normal along an axis is the hot share of the lower face minus that of the upper face.
// Neighbours share faces, so the surface is watertight whatever its topology. A square is (x0 y0, x1 y0, x0 y1, x1 y1).

fn mean4(v: vec4f) -> f32 { return dot(v, vec4f(0.25)); }

// Where f = 0 on the way from a to b, for a >= b.
fn cut(a: vec4f, b: vec4f) -> vec4f { return saturate(a / max(a - b, vec4f(1e-20))); }

// The hot share of a square: four triangles about its centre.
fn squareShare(f: vec4f) -> f32 {
  let centre = vec4f(mean4(f));
  let high = max(f.xywz, f.ywzx);
  let low = min(f.xywz, f.ywzx);
  let a = max(high, centre);
  let b = clamp(centre, low, high);
  let c = min(low, centre);
  return mean4(select(cut(a, b) * cut(a, c), 1.0 - (1.0 - cut(a, c)) * (1.0 - cut(b, c)), b > vec4f(0.0)));
}

// The hot share of the pyramid between a square and an apex: four tetrahedra.
fn pyramidShare(f: vec4f, apex: f32) -> f32 {
  let high = max(f.xywz, f.ywzx);
  let low = min(f.xywz, f.ywzx);
  let upper = vec4f(max(mean4(f), apex));
  let lower = vec4f(min(mean4(f), apex));
  let a = max(high, upper);
  let b = max(min(high, upper), max(low, lower));
  let c = min(min(high, upper), max(low, lower));
  let d = min(low, lower);
  let ac = cut(a, c);
  let ad = cut(a, d);
  let bc = cut(b, c);
  let bd = cut(b, d);
  let one = cut(a, b) * ac * ad;
  let two = ac * ad + ad * bc * (1.0 - ac) + bc * bd * (1.0 - ad);
  let three = 1.0 - (1.0 - ad) * (1.0 - bd) * (1.0 - cut(c, d));
  return mean4(select(select(one, two, b > vec4f(0.0)), three, c > vec4f(0.0)));
}

// Corners in binary order; these bring the fastest axis to the slowest place.
fn turnCube(f: mat2x4f) -> mat2x4f { return mat2x4f(vec4f(f[0].xz, f[1].xz), vec4f(f[0].yw, f[1].yw)); }
fn turnHypercube(f: mat4x4f) -> mat4x4f {
  return mat4x4f(vec4f(f[0].xz, f[1].xz), vec4f(f[2].xz, f[3].xz), vec4f(f[0].yw, f[1].yw), vec4f(f[2].yw, f[3].yw));
}

fn cubeShare(corners: mat2x4f) -> f32 {
  let centre = 0.5 * mean4(corners[0] + corners[1]);
  var f = corners;
  var share = 0.0;
  for (var axis = 0; axis < 3; axis++) {
    share += pyramidShare(f[0], centre) + pyramidShare(f[1], centre);
    f = turnCube(f);
  }
  return share / 6.0;
}

// The weights of the two ends of four edges in their points of f = 0.
fn edgeWeights(a: vec4f, b: vec4f) -> mat2x4f {
  let crossed = vec4f((a > vec4f(0.0)) != (b > vec4f(0.0)));
  let t = abs(a) / max(abs(a) + abs(b), vec4f(1e-20));
  return mat2x4f(crossed * (1.0 - t), crossed * t);
}

// `normal` is (time, x, y, z) in a unit cube. The corner `weights` give the sum of the edge crossings.
struct Piece { normal: vec4f, weights: mat4x4f }

// The columns are the squares at (z0 t0, z1 t0, z0 t1, z1 t1).
fn pieceIn4D(corners: mat4x4f) -> Piece {
  var f = corners;
  var piece = Piece();
  for (var axis = 0; axis < 4; axis++) {
    piece.normal = vec4f(piece.normal.yzw, cubeShare(mat2x4f(f[0], f[1])) - cubeShare(mat2x4f(f[2], f[3])));
    let a = edgeWeights(f[0], f[2]);
    let b = edgeWeights(f[1], f[3]);
    piece.weights = turnHypercube(piece.weights + mat4x4f(a[0], b[0], a[1], b[1]));
    f = turnHypercube(f);
  }
  return piece;
}

// The columns are the squares at (t0, t1).
fn pieceIn3D(corners: mat2x4f) -> Piece {
  var f = corners;
  var normal = vec3f(0.0);
  var weights = mat2x4f();
  for (var axis = 0; axis < 3; axis++) {
    normal = vec3f(normal.yz, squareShare(f[0]) - squareShare(f[1]));
    weights = turnCube(weights + edgeWeights(f[0], f[1]));
    f = turnCube(f);
  }
  return Piece(vec4f(normal, 0.0), mat4x4f(weights[0], vec4f(0.0), weights[1], vec4f(0.0)));
}
