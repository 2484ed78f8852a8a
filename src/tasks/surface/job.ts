// The keys of the task `surface`, and its result.
import { z } from 'zod';
import type { Line } from './path.js';
import type { SurfacePoint } from './point.js';
import { converted, list, oneOrMany, quantity, section, whole } from '../../job/keys/fields.js';
import type { Quantity } from '../../job/keys/types.js';
import { anyModelSchema } from '../../job/model/any.js';
import type { TaskResult } from '../../job/task.js';
import type { ModelKeys } from '../../job/model/types.js';
import type { SpinCounts } from '../../models/spin.js';

/** Every key is described in docs/surfaces.md. */
export interface SurfaceJob {
  task: 'surface';
  model: ModelKeys;
  at?: readonly (Quantity | readonly Quantity[])[];
  along?: Partial<Line<Quantity>>;
}

export interface SurfaceResult<Point = SurfacePoint> extends TaskResult<SurfaceJob, Point> {
  /** Their names. */
  coordinates: string[];
  /** Of a template. */
  spin?: SpinCounts;
}

const length = quantity('length');
const position = oneOrMany(length).transform((value) => [value].flat());

export const surfaceSchema = section(
  {
    task: z.literal('surface'),
    model: anyModelSchema,
    at: list(position, 'a list of positions, such as [[-2], [0]]').optional(),
    along: section(
      {
        coordinate: converted<string | number>((value) =>
          typeof value === 'string' && !/^\d+$/.test(value) ? value : whole(0),
        ).optional(),
        from: length.optional(),
        to: length.optional(),
        points: whole(2).optional(),
        through: position.optional(),
      },
      'a line, such as {from: -5, to: 5}',
    ).optional(),
  },
  'a group of keys',
).refine(({ at, along }) => !at || !along, 'give at or along, not both');
