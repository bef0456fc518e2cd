// #include tensor

// Eigenvalues descend; column k of `axes` belongs to value k.
struct Eigen { values: vec3f, axes: mat3x3f }

// (cos, sin) of the eigenvector of the larger eigenvalue of [[h, b], [b, -h]], and that eigenvalue.
fn planeRotation(h: f32, b: f32) -> vec3f {
  let radius = sqrt(h * h + b * b);
  let major = abs(h) + radius + 1e-15;
  return vec3f(unitVector(select(vec3f(b, major, 0.0), vec3f(major, b, 0.0), h >= 0.0)).xy, radius);
}

// Closed form: the best separated eigenvalue from the cubic, its vector from the adjugate, then one exact rotation
// in the plane that is left. Nothing divides by a gap that can close.
fn eigen(s: Sym) -> Eigen {
  let mean = total(s.d) / 3.0;
  // From differences, so that the deviator is traceless however small it is.
  let deviator = ((s.d - s.d.yzx) + (s.d - s.d.zxy)) / 3.0;
  let size = largest(max(abs(deviator), abs(s.o)));
  let isotropic = size < 1e-30;
  let shrink = 1.0 / max(size, 1e-30);
  let d = select(deviator * shrink, vec3f(1.0, -0.5, -0.5), isotropic);
  let o = flushed(s.o * shrink);
  let norm = inverseSqrt((dot(d, d) + 2.0 * dot(o, o)) / 6.0);
  let det = (d.x * d.y * d.z + 2.0 * o.x * o.y * o.z - dot(d, o.zyx * o.zyx)) * norm * norm * norm;
  // With the sign that makes det B >= 0, the separated eigenvalue of B is its largest.
  let upright = det >= 0.0;
  let toUnit = select(-norm, norm, upright);
  let b = Sym(d * toUnit, o * toUnit);

  // x = 2 cos(acos(r) / 3) solves x^3 - 3x = 2r. The built-in acos and cos are too loose.
  let r = 0.5 * abs(det);
  var x = 1.7320508 + r * (0.3333333 + r * (-0.0884 + r * 0.0230159));
  x -= (x * (x * x - 3.0) - 2.0 * r) / (3.0 * x * x - 3.0);

  let a = adjugate(Sym(b.d - x, b.o));
  let column = select(vec3f(a.o.x, a.d.y, a.o.z), vec3f(a.o.y, a.o.z, a.d.z), a.d.z > a.d.y);
  let n = unitVector(select(column, vec3f(a.d.x, a.o.x, a.o.y), a.d.x >= max(a.d.y, a.d.z)));

  let pole = select(-1.0, 1.0, n.z >= 0.0);
  let k = -1.0 / (pole + n.z);
  let e1 = vec3f(1.0 + pole * n.x * n.x * k, pole * n.x * n.y * k, -pole * n.x);
  let e2 = vec3f(n.x * n.y * k, pole + n.y * n.y * k, -n.y);
  let be1 = apply(b, e1);
  let rotation = planeRotation(dot(e1, be1) + 0.5 * x, dot(e2, be1));
  let second = rotation.x * e1 + rotation.y * e2;
  let third = rotation.x * e2 - rotation.y * e1;
  let values = mean + vec3f(x, rotation.z - 0.5 * x, -rotation.z - 0.5 * x) * (size / toUnit);
  return Eigen(select(values.zyx, values, upright), mat3x3f(select(third, n, upright), second, select(n, third, upright)));
}

// The eigen-decomposition of R^T R from the upper triangle R. Small eigenvalues keep their relative accuracy, which
// the rounding of R^T R itself would destroy.
fn eigenOfSquare(r: Sym) -> Eigen {
  let m = mat3x3f(vec3f(r.d.x, 0.0, 0.0), vec3f(r.o.x, r.d.y, 0.0), vec3f(r.o.y, r.o.z, r.d.z));
  let square = transpose(m) * m;
  let v = eigen(Sym(vec3f(square[0].x, square[1].y, square[2].z), vec3f(square[1].x, square[2].xy))).axes;
  let b = m * v[1];
  let c = m * v[2];
  let rotation = planeRotation(0.5 * (dot(b, b) - dot(c, c)) / dot(b, b), dot(b, c) / dot(b, b));
  let axes = mat3x3f(v[0], rotation.x * v[1] + rotation.y * v[2], rotation.x * v[2] - rotation.y * v[1]);
  let image = m * axes;
  return Eigen(vec3f(dot(image[0], image[0]), dot(image[1], image[1]), dot(image[2], image[2])), axes);
}
