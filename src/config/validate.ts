import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { XmlDocument, XmlValidateError, XsdValidator } from 'libxml2-wasm';
import { TrifoldError } from '../errors.js';
import { PACKAGE_ROOT } from '../package.js';
import { CHOICES, DEVICE_CLASSES } from './model.js';

const ALLOWED: Record<string, readonly string[] | undefined> = {
  ...CHOICES,
  profile: DEVICE_CLASSES,
  LinesPerPage: ['a whole number from 1'],
  MaxDeckBytes: ['a whole number from 1'],
};

/** Validates against the package's schema. A site's own copy may be older, and is only for editors. */
export function validateConfig(config: XmlDocument, file: string): void {
  const schema = XmlDocument.fromBuffer(readFileSync(join(PACKAGE_ROOT, 'config', 'XSLConfig.xsd')));
  const validator = XsdValidator.fromDoc(schema);
  try {
    validator.validate(config);
  } catch (error) {
    if (!(error instanceof XmlValidateError)) throw error;
    const { message, line } = error.details[0] ?? { message: error.message, line: undefined };
    throw new TrifoldError({ code: 'bad-config', file, line, cause: explain(message.trim()) });
  } finally {
    validator.dispose();
    schema.dispose();
  }
}

/** libxml2 quotes the schema's pattern, such as [Oo][Nn]; people need the values. */
function explain(message: string): string {
  const [, name = '', value] =
    /'(\w+)': (?:\[facet '\w+'\] The value )?'([^]*)' is (?:not accepted|not a valid|less than)/.exec(
      message,
    ) ?? [];
  const allowed = ALLOWED[name];
  return allowed ? `${name} is "${value ?? ''}"; allowed: ${allowed.join(', ')}` : message;
}
