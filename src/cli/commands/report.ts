import type { Command } from 'commander';
import { EXIT } from '../../errors.js';
import { action, collect } from '../action.js';
import { notice, print, printJson, projectOf, withWarehouse } from '../context.js';

export function register(program: Command): void {
  program
    .command('report')
    .description('write the report as one self-contained HTML file; exits 1 if a block could not be shown')
    .option('-o, --output <file>', 'where to write it (default: report.html in the project)')
    .option('--var <name=value>', 'set a variable, as for the run; repeat for more', collect)
    .action(
      action<{ output?: string }>(async (context) => {
        const { output, signal } = context;
        const { loadReports } = await import('../../tools/report/load-reports.js');
        const { writeReport } = await import('../../tools/report/write-report.js');
        const project = await projectOf(context);
        // A mistake in a report.yaml must not wait for the lab to start.
        loadReports(project);
        const report = await withWarehouse(
          context,
          (warehouse) => writeReport(warehouse, { output, signal, onProgress: notice }),
          project,
        );

        const ok = report.problems.length === 0;
        report.problems.forEach(notice);
        if (context.json) printJson({ ok, ...report });
        else {
          for (const text of report.notices) print(`${text}\n`);
          for (const { question, answer } of report.answers) print(`${question}\n  ${answer}\n`);
          print(`Report: ${report.path}`);
        }
        return ok ? 0 : EXIT.failure;
      }),
    );
}
