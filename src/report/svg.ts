// What every plot has in common.
import * as Plot from '@observablehq/plot';
// This build is one file, and loads much sooner than the main one's two hundred.
import { parseHTML } from 'linkedom/worker';

/** Okabe and Ito's colours, which stay distinct with colour blindness. */
export const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

export const AXIS = { labelAnchor: 'center', labelArrow: 'none' } as const;

export function svgOf(options: Plot.PlotOptions): string {
  return Plot.plot({ document: parseHTML('<html></html>').document, ...options }).outerHTML;
}
