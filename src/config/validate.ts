import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TrifoldError } from '../engine/errors.js';
import { PACKAGE_ROOT } from '../common/package.js';
import { createSchemaValidator } from './validation.js';
import type { XmlInput } from '../engine/xml/input.js';
import { DIALECT_NAMES } from '../engine/xslt/libxslt/dialect.js';
import { AUDIENCES, CHOICES, DEVICE_CLASSES } from './model.js';
import { FORMAT_NAMES } from './formats.js';

const ALLOWED: Record<string, readonly string[] | undefined> = {
  ...CHOICES,
  Convert: CHOICES.Graphics,
  profile: DEVICE_CLASSES,
  for: AUDIENCES,
  xinclude: ['on', 'off'],
  format: FORMAT_NAMES,
  status: ['301', '302', '303', '307', '308'],
  dollars: ['variables'],
  dialect: DIALECT_NAMES,
  LinesPerPage: ['a whole number from 1'],
  MaxDeckBytes: ['a whole number from 1'],
};

let findViolation: ReturnType<typeof createSchemaValidator> | undefined;

/** Validates against the package's schema. A site's own copy may be older, and is only for editors. */
export function validateConfig(config: XmlInput): void {
  findViolation ??= createSchemaValidator(readFileSync(join(PACKAGE_ROOT, 'config', 'XSLConfig.xsd')));
  const violation = findViolation(config);
  if (violation)
    throw new TrifoldError({
      code: 'bad-config',
      line: violation.line,
      cause: explain(violation.message.trim()),
    });
}

/** Rewrites libxml2's message to list the allowed values, instead of a schema pattern such as [Oo][Nn]. */
function explain(message: string): string {
  const [, name = '', value] =
    /'(\w+)': (?:\[facet '\w+'\] The value )?'([^]*)' is (?:not accepted|not a valid|less than)/.exec(
      message,
    ) ?? [];
  const allowed = ALLOWED[name];
  return allowed ? `${name} is "${value ?? ''}"; allowed: ${allowed.join(', ')}` : message;
}
