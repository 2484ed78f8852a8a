import type { JobAndWarnings, ReportContent } from './content.js';

/** The plotting library is loaded only now, since that takes longer than a small job does. */
export async function pageOf(result: JobAndWarnings, content: ReportContent): Promise<string> {
  return (await import('./html.js')).reportHtml(result, content);
}
