/** The layers of the tree, which docs/architecture.md explains. `npm run lint` enforces them. */

/** The folders of services/, the lowest row first. A folder imports only from lower rows. */
const ROWS = [
  ['system'],
  ['text'],
  ['codec', 'access', 'telemetry'],
  ['runtime', 'tables', 'report'],
  ['scenario', 'links'],
  ['run'],
  ['work'],
  ['live', 'experiments', 'fuzz', 'host'],
  ['web', 'mes', 'equipment'],
  ['kinds'],
  ['cli', 'testing'],
];
const KINDS = ['hub', 'factory', 'terminal', 'flow'];

const anyOf = (names) => `(${names.join('|')})`;
const ENTRY_POINTS = '^(services/(cli/|testing/|index\\.ts)|(plant|controllers)/index\\.ts)';
const OF_A_KIND = `^(services/kinds/|plant/|controllers/|proto/(twinyard/v1/)?)${anyOf(KINDS)}\\b`;

const layers = ROWS.flatMap((row, index) =>
  row.map((folder) => {
    const allowed = `^services/${anyOf([folder, ...ROWS.slice(0, index).flat()])}/`;
    const isEntryPoint = index === ROWS.length - 1;
    return {
      name: `layer-${folder}`,
      comment: `services/${folder}/ may import only from lower rows.`,
      from: { path: `^services/${folder}/` },
      // The command line and the test kit hand index.ts down, for users' modules to import.
      to: { path: '^services/', pathNot: [allowed, ...(isEntryPoint ? ['^services/index'] : [])] },
    };
  }),
);

export default {
  forbidden: [
    ...layers,
    {
      name: 'unknown-folder',
      comment: 'A folder of services/ needs a row, and index.ts is the only loose file.',
      from: {},
      to: { path: '^services/', pathNot: `^services/(index\\.ts$|${anyOf(ROWS.flat())}/)` },
    },
    {
      name: 'kind-outside-kinds',
      comment: "Only a kind's own folders, the list of kinds and the entry points name a kind.",
      from: {
        path: '^(services|plant|controllers|proto)/',
        pathNot: [OF_A_KIND, ENTRY_POINTS, '^services/kinds/bundled-'],
      },
      to: { path: OF_A_KIND },
    },
    {
      name: 'list-of-kinds',
      comment: 'Only the entry points import the list of kinds. They hand it down.',
      from: { path: '^services/', pathNot: ENTRY_POINTS },
      to: { path: '^services/kinds/bundled-' },
    },
    ...KINDS.map((kind) => ({
      name: `kind-${kind}`,
      comment: 'No kind imports another. What two kinds need is a shared part.',
      from: { path: OF_A_KIND.replace(anyOf(KINDS), kind) },
      to: { path: OF_A_KIND.replace(anyOf(KINDS), anyOf(KINDS.filter((each) => each !== kind))) },
    })),
    {
      name: 'folder-cycle',
      comment: 'Two folders must not depend on each other.',
      scope: 'folder',
      from: {},
      to: { circular: true },
    },
    {
      name: 'unresolved',
      from: {},
      to: { path: '^\\.', couldNotResolve: true },
    },
  ].map((rule) => ({ severity: 'error', ...rule })),
  options: {
    // Type imports count too.
    tsPreCompilationDeps: true,
    exclude: 'node_modules',
  },
};
