import { NOTHING, type Definition } from '../model.js';
import { choose, forEach, ifTrue, message } from './control.js';
import { attribute, comment, copy, copyOf, element, processingInstruction, text, valueOf } from './nodes.js';
import { number } from './number.js';
import { applyImports, applyTemplates, callTemplate } from './templates.js';

/** The instructions of XSLT 1.0, but for xsl:variable, which belongs to the content that it is in. */
export const INSTRUCTIONS = new Map<string, Definition>([
  ['apply-imports', applyImports],
  ['apply-templates', applyTemplates],
  ['attribute', attribute],
  ['call-template', callTemplate],
  ['choose', choose],
  ['comment', comment],
  ['copy', copy],
  ['copy-of', copyOf],
  ['element', element],
  ['fallback', () => NOTHING],
  ['for-each', forEach],
  ['if', ifTrue],
  ['message', message],
  ['number', number],
  ['processing-instruction', processingInstruction],
  ['text', text],
  ['value-of', valueOf],
]);
