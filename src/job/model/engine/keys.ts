// A model whose energies come from an engine.
import { z } from 'zod';
import type { Engine } from '../../../engines/drivers/object.js';
import { cellWarnings, periodicCell } from '../../../engines/periodicity.js';
import { pooledProvider } from '../../../engines/pool.js';
import type { Nuclei, Provider } from '../../../engines/provider.js';
import { InputError, located } from '../../../errors.js';
import type { Cell } from '../../../initial/cell.js';
import { driverOf, engineSchema, type EngineOptions } from './drivers.js';
import { list, mustBe, oneOrMany, positive, section, whole } from '../../keys/fields.js';
import type { Quantity } from '../../keys/types.js';
import { moleculeSchema, readMolecule, type MoleculeKeys } from '../molecule.js';

/** A model on a program, a network or an object. It has a molecule, or else coordinates and masses. See docs/engines.md. */
export interface EngineModel {
  engine: Engine | string | { name: string; [key: string]: unknown };
  /** 1 by default. */
  states?: number;
  molecule?: string | MoleculeKeys<Quantity>;
  coordinates?: readonly string[];
  mass?: Quantity | readonly Quantity[];
}

export interface ResolvedEngineModel extends EngineModel {
  engine: EngineOptions & EngineModel['engine'];
  states: number;
  molecule?: MoleculeKeys;
  coordinates?: string[];
  mass?: number | number[];
}

const MOST_STATES = 100;

const coordinate = z.string(mustBe('a name')).regex(/^[A-Za-z_]\w*$/, mustBe('a name of letters and digits'));

export const engineModel = section(
  {
    engine: engineSchema,
    states: whole(1, MOST_STATES).default(1),
    molecule: moleculeSchema.optional(),
    coordinates: list(coordinate, 'a list of names, such as [x]')
      .refine((names) => new Set(names).size === names.length, 'a name is there twice')
      .optional(),
    mass: oneOrMany(positive('mass')).optional(),
  },
  'an engine and its molecule',
) as z.ZodType<ResolvedEngineModel>;

function nucleiOf({ molecule, coordinates, mass }: ResolvedEngineModel): Nuclei {
  if (molecule && !coordinates && mass === undefined) return readMolecule(molecule);
  if (molecule || !coordinates || mass === undefined)
    throw new InputError('model: an engine needs either a molecule, or coordinates and mass');
  const masses = Array.isArray(mass) ? mass : coordinates.map(() => mass);
  if (masses.length !== coordinates.length)
    throw new InputError(
      `model.mass needs one value for each coordinate: ${coordinates.length}, not ${masses.length}`,
    );
  return { coordinates, mass: masses, warnings: [] };
}

/** `cell` is the job's own, which comes before that of the molecule's file. */
export function buildEngineModel(model: ResolvedEngineModel, cell?: Cell, moreRoots?: number): Provider {
  const { engine, states } = model;
  const nuclei = nucleiOf(model);
  const { molecule: atoms } = nuclei;
  const system = {
    states,
    atoms,
    cell: cell ?? periodicCell(atoms?.cell),
    isCellOfJob: cell !== undefined,
    moreRoots,
  };
  const driver = located('model.engine', () => driverOf(engine, system));
  const unused = cellWarnings(driver.label, driver.periodicity !== undefined, atoms?.cell, cell);
  return pooledProvider(driver, { ...nuclei, warnings: [...nuclei.warnings, ...unused] }, system);
}
