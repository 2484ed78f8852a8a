// What LZBL makes of the frames of one gap Z. Time is in steps. At a linear crossing, Z² is a parabola in time.
import settings::timestep;
import package::ensemble::row::row;
import package::lib::math::PI;

// Of a slope or a curvature from before the first frame.
const UNKNOWN = 1e30;
// A smooth gap is no steeper next to its minimum than it was a frame earlier, unless it has just turned.
const JUMP_STEEPNESS = 4.0;

// The last frame, with how much higher the gap is at `spans` steps before and after.
struct Frames {
  gap: f32,
  changes: vec2f,
  spans: vec2f,
}

struct Minimum {
  probability: f32,
  // How far that may be off, since the frames do not show a smooth gap.
  doubt: f32,
}

fn frames_of(gap: f32, earlier: f32, later: f32, earlier_span: f32, frame: u32) -> Frames {
  return Frames(gap, vec2f(earlier, later) - gap, vec2f(max(earlier_span, 1.0), f32(row.step + 1u - frame)));
}

// Half the second derivative of Z.
fn bend(frames: Frames) -> f32 {
  let slopes = frames.changes / frames.spans;
  return (slopes.x + slopes.y) / (frames.spans.x + frames.spans.y);
}

fn squared(frames: Frames) -> Frames {
  return Frames(frames.gap * frames.gap, frames.changes * (2.0 * frames.gap + frames.changes), frames.spans);
}

// The vertex of the parabola through Z², which must open upward.
fn least_square(frames: Frames) -> f32 {
  let square = squared(frames);
  let tilt = square.changes.y / square.spans.y - bend(square) * square.spans.y;
  return max(square.gap - 0.25 * tilt * (tilt / bend(square)), 0.0);
}

// exp(−(π/2) √(Z³ / Z̈)), given that root.
fn landau_zener(root: f32) -> f32 {
  return exp(-0.5 * PI * root * timestep());
}

fn crossing_probability(frames: Frames) -> f32 {
  return landau_zener(least_square(frames) / sqrt(bend(squared(frames))));
}

// `slope` is the size of the one that led to these frames, and `bends` are those of Z² one, two and three frames ago.
fn judge_minimum(frames: Frames, slope: f32, bends: vec3f) -> Minimum {
  let own = bend(squared(frames));
  let fitted = crossing_probability(frames);
  let is_linear = (bends.x == UNKNOWN) | ((bends.x > 0.7 * own) & (0.7 * bends.x < own));
  let three_point = landau_zener(frames.gap * sqrt(frames.gap / (frames.changes.x + frames.changes.y)));
  let probability = select(three_point, fitted, is_linear | any(frames.spans != vec2f(1.0)));
  let is_steep = any(frames.changes / frames.spans > vec2f(JUMP_STEEPNESS * slope));
  let is_jump = is_steep & ((bends.y == UNKNOWN) | (8.0 * abs(bends.y) < own));
  let is_kink = 16.0 * max(abs(bends.y), abs(bends.z)) < own;
  return Minimum(select(probability, 0.0, is_jump), select(abs(fitted - probability), probability, is_jump | is_kink));
}
