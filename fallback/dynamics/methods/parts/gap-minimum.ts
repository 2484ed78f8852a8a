// What LZBL makes of the frames of one gap Z. Time is in steps. At a linear crossing, Z² is a parabola in time.

/** Of a slope or a curvature from before the first frame. */
export const UNKNOWN = 1e30;

/** A smooth gap is no steeper next to its minimum than it was a frame earlier, unless it has just turned. */
const JUMP_STEEPNESS = 4;

/** Three values, and the steps between them. */
export interface Frames {
  gaps: readonly number[];
  spans: readonly number[];
}

/** What came before three frames: the size of the slope, and the bends of Z² one, two and three frames ago. */
export interface Approach {
  slope: number;
  bends: readonly number[];
}

/** Half the second derivative. */
export function bend({ gaps: [earlier, last, later], spans: [before, after] }: Frames): number {
  return ((later - last) / after + (earlier - last) / before) / (before + after);
}

export function squared({ gaps, spans }: Frames): Frames {
  return { gaps: gaps.map((gap) => gap * gap), spans };
}

/** The least Z on the parabola Z² = a t² + b t + c. */
export function leastGap(frames: Frames): number {
  const square = squared(frames);
  const [a, [, c, later], [, after]] = [bend(square), square.gaps, square.spans];
  const b = (later - c) / after - a * after;
  return Math.sqrt(Math.max(0, c - (b * b) / (4 * a)));
}

function probabilityOf(gap: number, curvature: number, timestep: number): number {
  return Math.exp((-Math.PI / 2) * timestep * Math.sqrt(gap ** 3 / curvature));
}

/** exp(−(π/2) √(Z³ / Z̈)), for a minimum of the gap at the second of three steps. */
export function landauZener([earlier, last, later]: readonly number[], timestep: number): number {
  return probabilityOf(last, earlier - 2 * last + later, timestep);
}

/** The same at the vertex of Z², wherever that is among the frames. */
export function crossingProbability(frames: Frames, timestep: number): number {
  const least = leastGap(frames);
  return probabilityOf(least, bend(squared(frames)) / least, timestep);
}

/** `doubt` is how far the probability may be off, since the frames do not show a smooth gap. */
export function judgeMinimum(
  frames: Frames,
  { slope, bends }: Approach,
  timestep: number,
): { probability: number; doubt: number } {
  const { gaps, spans } = frames;
  const own = bend(squared(frames));
  const fitted = crossingProbability(frames, timestep);
  const isLinear = bends[0] === UNKNOWN || Math.min(bends[0] / own, own / bends[0]) > 0.7;
  const probability = isLinear || spans.some((span) => span > 1) ? fitted : landauZener(gaps, timestep);
  const steepest = Math.max((gaps[0] - gaps[1]) / spans[0], (gaps[2] - gaps[1]) / spans[1]);
  const wasStraight = bends[1] === UNKNOWN || Math.abs(bends[1]) < own / 8;
  if (wasStraight && steepest > JUMP_STEEPNESS * slope) return { probability: 0, doubt: probability };
  const isKink = bends.slice(1).every((earlier) => Math.abs(earlier) < own / 16);
  return { probability, doubt: isKink ? probability : Math.abs(fitted - probability) };
}
