// The columns in which a recorded trajectory keeps its attempts to hop.
import { count, real } from '../../../../ensemble/fields.js';
import type { Part } from '../../kernel/part.js';

export const MOST_EVENTS = 2000;

/** Step, state before, state after, and whether it was accepted. */
export const EVENT_COUNTS = 4;

export const EVENTS: Part = {
  constants: { MOST_EVENTS },
  columns: [count('eventCounts', EVENT_COUNTS * MOST_EVENTS), real('eventGap', MOST_EVENTS)].map((field) => ({
    ...field,
    stored: true,
  })),
};
