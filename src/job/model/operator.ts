// A vibronic model from an MCTDH operator file.
import { located } from '../../errors.js';
import { readOperator } from '../../formats/mctdh.js';
import { knownFormat, OPERATOR_FILE, refuseOtherFormat, TEMPLATE } from '../../formats/signatures.js';
import type { Model } from '../../models/model.js';
import { operatorModel } from '../../models/operator.js';

/** Which of the two that `model.file` may name. Any other format that is known is refused. */
export function isOperatorFile(file: string): boolean {
  refuseOtherFormat(
    file,
    `${TEMPLATE} or ${OPERATOR_FILE}. A table needs name: table, and a Hessian name: hessian`,
    [TEMPLATE, OPERATOR_FILE],
  );
  const format = knownFormat(file);
  return format ? format === OPERATOR_FILE : /\.op$/i.test(file);
}

export function readOperatorModel(file: string): Model {
  const operator = readOperator(file);
  const model = located(file, () => operatorModel(operator));
  return { ...model, warnings: model.warnings.map((warning) => `${file}: ${warning}`) };
}
