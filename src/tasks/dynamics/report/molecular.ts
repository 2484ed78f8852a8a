// A molecule's results in the formats of other programs.
import type { OutputFiles } from '../../../formats/folder.js';
import { h5mdBytes } from '../../../formats/h5md.js';
import { formatMlatomTrajectory } from '../../../formats/mlatom.js';
import { formatPopulations } from '../../../formats/populations.js';
import type { Frame } from '../../../formats/structure.js';
import { formatXyz } from '../../../formats/xyz.js';
import { cartesianVelocity, type Molecule } from '../../../models/molecule.js';
import { FEMTOSECOND } from '../../../numerics/constants.js';
import { rounded } from '../../../numerics/numbers.js';
import { structureAt } from '../../../report/structure.js';
import { hasSeparateFiles } from '../record.js';
import type { RecordedTrajectory } from '../recorder.js';
import type { Result } from '../result.js';
import { trajectoryName } from './recorded.js';

function framesOf(molecule: Molecule, trajectory: RecordedTrajectory): Frame[] {
  const { position, momentum, kineticEnergy, potentialEnergy, energies, activeState } = trajectory;
  const velocity = cartesianVelocity(molecule);
  return trajectory.time.map((time, n) => ({
    ...structureAt(molecule, position[n]),
    velocities: velocity(momentum[n]),
    time,
    state: activeState?.[n],
    kineticEnergy: kineticEnergy[n],
    potentialEnergy: potentialEnergy[n],
    energies: energies[n],
  }));
}

export async function molecularFiles({ job, points }: Result): Promise<OutputFiles> {
  const files: OutputFiles = {};
  for (const [n, { at, molecule, spin, time, observables, recorded = [] }] of points.entries()) {
    if (!molecule) continue;
    const prefix = points.length > 1 ? (`point_${n}_` as const) : '';
    const shares = observables.adiabaticPopulation?.mean as number[][] | undefined;
    if (time && shares) files[`${prefix}pop.txt`] = formatPopulations(time, shares);
    if (!hasSeparateFiles(job.record, recorded.length)) continue;
    const timestep = Number(at.timestep ?? job.timestep);
    const cell = job.cell?.vectors.length === 3 ? (job.cell as Molecule['cell']) : molecule.cell;
    for (const one of recorded) {
      const name = `${prefix}${trajectoryName(one)}` as const;
      // A failed trajectory ends on a frame that may have no geometry.
      const frames = framesOf(molecule, one).filter(({ geometry, velocities }) =>
        [...geometry, ...velocities].every(Number.isFinite),
      );
      if (frames.length === 0) continue;
      files[`${name}.xyz`] = frames
        .map((frame) =>
          formatXyz(frame, {
            time_fs: rounded(frame.time / FEMTOSECOND, 12),
            state: frame.state,
            // The state is then a diagonal one, and not the singlet that its number would suggest.
            spin_orbit: spin?.spinOrbit ? 1 : undefined,
            energy_hartree: frame.potentialEnergy,
          }),
        )
        .join('');
      files[`${name}.h5`] = await h5mdBytes(frames.with(0, { ...frames[0], cell }), timestep);
      files[`${name}.json`] = formatMlatomTrajectory(frames, timestep);
    }
  }
  return files;
}
