const MOST_RETRIES = 3;

/** The device is gone, and its tables with it. A backend that is opened after this has a new one. */
export class DeviceLostError extends Error {
  constructor(readonly reason: string) {
    super(`the WebGPU device was lost: ${reason}`);
  }
}

/** Calls `attempt` again each time that it loses its device. It must open its own backend. */
export async function retrying<T>(attempt: () => Promise<T>): Promise<{ value: T; warnings: string[] }> {
  const warnings: string[] = [];
  for (;;) {
    try {
      return { value: await attempt(), warnings };
    } catch (error) {
      if (!(error instanceof DeviceLostError)) throw error;
      if (warnings.length === MOST_RETRIES) {
        throw new Error(
          `the WebGPU device was lost ${MOST_RETRIES + 1} times, with ever shorter dispatches: ${error.reason}. ` +
            'Try a smaller batch size, or the cpu backend.',
          { cause: error },
        );
      }
      warnings.push(`the WebGPU device was lost (${error.reason}). The run went on with shorter dispatches.`);
    }
  }
}
