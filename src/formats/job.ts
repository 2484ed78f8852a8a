import { parseDocument, visit } from 'yaml';
import { InputError, located, messageOf } from '../errors.js';
import { readText } from './text.js';

/** Parses YAML, of which JSON is a part. */
export function parseYaml(text: string): unknown {
  const document = parseDocument(text, { logLevel: 'error' });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault?.code === 'MULTIPLE_DOCS')
    throw new InputError('it holds several YAML documents, and a job is one');
  if (fault) throw new InputError(fault.message.trimEnd().replace('\n\n', '\n'));
  visit(document, {
    Scalar(_, { value }) {
      if (typeof value !== 'string' || !value.includes('\ufffd')) return;
      throw new InputError(
        `${JSON.stringify(value)} has a character of another encoding. Save the file as UTF-8.`,
      );
    },
  });
  try {
    return document.toJS();
  } catch (error) {
    // An alias that names nothing, or so many aliases that the document would not fit in memory.
    throw new InputError(messageOf(error));
  }
}

export function readJobFile(path: string): unknown {
  const text = readText(path);
  return located(path, () => parseYaml(text));
}
