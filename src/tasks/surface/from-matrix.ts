// The points of a surface job from a model's matrix form, on the host: for spin-orbit coupling, complex elements, and
// models that are too large for the element kernel.
import { compiledElements, matrixAt } from '../../models/matrix/evaluate.js';
import type { CompiledElements, MatrixForm } from '../../models/matrix/form.js';
import { largestEntry } from '../../models/matrix/rounding.js';
import type { Model } from '../../models/model.js';
import { inMsBasis } from '../../models/spin-basis.js';
import { spinStates, type Spin } from '../../models/spin.js';
import { hermitianEigensystem, hermitianEigenvalues } from '../../numerics/hermitian.js';
import { matrixOf } from '../../numerics/matrix.js';
import { largestMagnitude, square, sum, times } from '../../numerics/numbers.js';
import type { SurfacePoint } from './point.js';
import { alignedLevel, stateOf, weightOn, type State } from './states.js';

/** Shares of the largest level: the gap that rounding hides, and what a change of basis leaves of a 0. */
const [DEGENERATE, ROUNDING] = [1e-13, 1e-15];

export class MatrixSurface {
  private readonly elements: CompiledElements;
  private readonly values: Float64Array;
  /** The entries of the lower triangle that vary. */
  private readonly varying: number[];
  /** Of the last point at which the model was defined. */
  private states: State[] = [];

  constructor(
    private readonly model: Model,
    private readonly form: MatrixForm,
    private readonly hasCouplings: boolean,
  ) {
    const { states: n, hamiltonian } = form;
    this.elements = compiledElements(form);
    this.values = new Float64Array(form.elements.count + 1);
    this.varying = [...hamiltonian.real.keys()].filter(
      (at) => at % n <= at / n && (hamiltonian.real[at] >= 0 || hamiltonian.imaginary[at] >= 0),
    );
  }

  /** Takes the points of a path in turn, so that the phases of the couplings are continuous along it. */
  pointAt(position: number[]): SurfacePoint {
    const { form, values, model } = this;
    const x = Float64Array.from(position);
    this.elements.values(x, values);
    const shared = form.offset + values[form.elements.count];
    const matrix = matrixAt(form.hamiltonian, values);
    if (!Number.isFinite(shared)) matrix.real.fill(NaN);
    const { values: levels, vectors } = hermitianEigensystem(form.isComplex ? matrix : { real: matrix.real });
    const states = this.aligned(vectors.map(stateOf));
    if (!Number.isNaN(levels[0])) this.states = states;

    const n = form.states;
    const own = model.spin?.isCoupled ? inMsBasis(matrix, model.spin.blocks) : matrix;
    const least = model.spin?.isCoupled ? ROUNDING * largestEntry(own) : 0;
    const listed = (part: Float64Array, added: number): number[][] =>
      square(n, (i, j) => (Math.abs(part[i * n + j]) <= least ? 0 : part[i * n + j]) + (i === j ? added : 0));
    return {
      position,
      diabatic: listed(own.real, shared),
      ...(model.withoutFormulas && { diabaticImaginary: listed(own.imaginary, 0) }),
      energies: levels.map((level) => shared + level),
      forces: states.map((state) => this.slopes(x, state, state, 'real').map((slope) => 0 - slope)),
      couplings: this.hasCouplings ? this.couplings(x, levels, states, 'real') : [],
      ...(this.hasCouplings &&
        form.isComplex && { couplingsImaginary: this.couplings(x, levels, states, 'imaginary') }),
      ...(model.spin?.isCoupled && this.spinFields(model.spin, shared, states)),
    };
  }

  private aligned(states: State[]): State[] {
    const size = this.form.hasKramersPairs ? 2 : 1;
    return times(states.length / size, (level) => {
      const [from, to] = [level * size, (level + 1) * size];
      return alignedLevel(states.slice(from, to), this.states.slice(from, to));
    }).flat();
  }

  /** One part of ⟨u|∇H|v⟩, for states that are the same or orthogonal. */
  private slopes(x: Float64Array, u: State, v: State, part: keyof State): number[] {
    const { states: n, hamiltonian, elements } = this.form;
    const weights = new Float64Array(elements.count + 1);
    // The imaginary part of ⟨u|·|v⟩ is the real part of ⟨u|·|−iv⟩.
    const [c, d] = part === 'real' ? [v.real, v.imaginary] : [v.imaginary, v.real.map((value) => -value)];
    const { real: a, imaginary: b } = u;
    for (const at of this.varying) {
      const [i, j] = [Math.floor(at / n), at % n];
      const [real, imaginary] = [hamiltonian.real[at], hamiltonian.imaginary[at]];
      if (real >= 0)
        weights[real] += (a[i] * c[j] + b[i] * d[j] + a[j] * c[i] + b[j] * d[i]) / (i === j ? 2 : 1);
      if (imaginary >= 0) weights[imaginary] += b[i] * c[j] - a[i] * d[j] + a[j] * d[i] - b[j] * c[i];
    }
    weights[elements.count] = Number(u === v);
    const gradient = new Float64Array(x.length);
    this.elements.gradient(x, weights, gradient);
    return Number.isNaN(a[0]) ? [...gradient.fill(NaN)] : [...gradient];
  }

  private couplings(x: Float64Array, levels: number[], states: State[], part: keyof State): number[][][] {
    const filled = (value: number): number[] => times(x.length, () => value);
    const hidden = DEGENERATE * largestMagnitude(levels);
    const upper = square(levels.length, (i, j) => {
      const gap = levels[j] - levels[i];
      if (i > j) return [];
      if (i === j) return filled(Number.isNaN(gap) ? NaN : 0);
      if (this.form.hasKramersPairs && i >> 1 === j >> 1) return filled(NaN);
      if (gap <= hidden) return filled(Infinity);
      return this.slopes(x, states[i], states[j], part).map((slope) => slope / gap + 0);
    });
    // The matrix is anti-Hermitian.
    const mirrored = (value: number): number => (part === 'real' && value !== Infinity ? 0 - value : value);
    return upper.map((row, i) => row.map((coupling, j) => (i <= j ? coupling : upper[j][i].map(mirrored))));
  }

  private spinFields(
    spin: Spin,
    shared: number,
    states: State[],
  ): Pick<SurfacePoint, 'mchEnergies' | 'multiplicityWeights'> {
    const blockOf = spinStates(spin).map(({ block }) => block);
    const { real } = matrixAt(this.form.spinFree!, this.values);
    return {
      mchEnergies: spin.blocks.flatMap(({ count }, b) => {
        const first = blockOf.indexOf(b);
        const block = matrixOf(count, (i, j) => real[(first + i) * blockOf.length + first + j]);
        return hermitianEigenvalues({ real: block }).map((level) => shared + level);
      }),
      multiplicityWeights: states.map((state) =>
        spin.blocks.map((_, b) => sum(blockOf.map((block, k) => (block === b ? weightOn(state, k) : 0)))),
      ),
    };
  }
}
