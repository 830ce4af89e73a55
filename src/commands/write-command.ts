import type { Command } from 'commander';
import { pickItemRule } from '../catalog/index/item-index.js';
import { quoteForShell, writeFlag } from '../config/flags.js';

/** Writes a command as it was typed, for the fields page: without --dev, and without the flags which that page writes. */
export function writeCommand(command: Command): string {
  const omitted = ['dev', 'hide', 'vocabulary', ...Object.keys(pickItemRule(command.opts()))];
  const flags = command.options.flatMap((option) => {
    const name = option.attributeName();
    if (omitted.includes(name) || command.getOptionValueSource(name) !== 'cli') return [];
    if (option.isBoolean()) return `--${option.name()}`;
    const value = command.getOptionValue(name) as boolean | number | string | string[];
    if (typeof value === 'boolean') return writeFlag(option.name(), value ? 'on' : 'off');
    return writeFlag(option.name(), typeof value === 'number' ? String(value) : value);
  });
  return ['trifold', command.name(), ...command.args.map(quoteForShell), ...flags].join(' ');
}
