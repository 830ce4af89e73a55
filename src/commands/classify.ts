import type { Command } from 'commander';

export function addClassify(program: Command): void {
  program
    .command('classify')
    .description(
      "read User-Agents from standard input, and print each one's device class, a tab and the reason",
    )
    .option('--accept <header>', 'an Accept header to classify them with')
    .addHelpText('after', "\nExample:\n  echo 'Nokia7110/1.0 (05.01)' | trifold classify")
    .action(async ({ accept }: { accept?: string }) => {
      const [{ createInterface }, { classify }] = await Promise.all([
        import('node:readline'),
        import('../devices/classify.js'),
      ]);
      for await (const line of createInterface({ input: process.stdin, crlfDelay: Infinity })) {
        const { device, reason } = classify({ 'user-agent': line.trim(), accept });
        process.stdout.write(`${device}\t${reason}\n`);
      }
    });
}
