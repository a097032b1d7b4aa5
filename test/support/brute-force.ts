/** Every term under the paper's four rules, built upwards with no thought, and then sifted as the manual says. Sets are sorted arrays. */
const union = (...sets) => [...new Set(sets.flat())].sort();
const minus = (set, other) => set.filter((each) => !other.includes(each));
const same = (set, other) => `${set}` === `${other}`;
const subsets = (items) =>
  items.reduce((all, item) => all.flatMap((set) => [set, [...set, item]]), [[]]);

const seq = (parts) =>
  parts.every((part, at) => at === 0 || same(parts[at - 1].out, part.in)) && {
    rule: 'seq',
    parts,
    in: parts[0].in,
    out: parts.at(-1).out,
  };
const par = (parts) => ({
  rule: 'par',
  parts,
  in: union(...parts.map((part) => part.in)),
  out: union(...parts.map((part) => part.out)),
});
const back = (body) => ({
  rule: 'back',
  body,
  in: minus(body.in, body.out),
  out: minus(body.out, body.in),
});
const forw = (body, labels) => ({
  rule: 'forw',
  body,
  labels,
  in: union(body.in, labels),
  out: union(body.out, labels),
});

/** `machines` are `{ name, makes }`. Returns the size of each variant, by its text. */
export function bruteForce(machines, target, maxSize) {
  const labels = union(
    ...machines.flatMap(({ makes }) => Object.entries(makes)),
    target.in,
    target.out,
  );
  const bySize = [
    [],
    machines.map(({ name, makes }) => ({
      rule: 'machine',
      name,
      makes,
      in: union(Object.keys(makes)),
      out: union(Object.values(makes)),
    })),
  ];
  for (let size = 2; size <= maxSize; size++) {
    const terms = bySize[size - 1].flatMap((body) => [
      ...(minus(body.in, body.out).length < body.in.length ? [back(body)] : []),
      ...subsets(labels)
        .filter((set) => minus(set, body.in).length + minus(set, body.out).length > 0)
        .map((set) => forw(body, set)),
    ]);
    for (let left = 1; left < size; left++) {
      for (const one of bySize[left]) {
        for (const other of bySize[size - left]) {
          terms.push(...[par([one, other]), seq([one, other])].filter(Boolean));
        }
      }
    }
    const fitting =
      size < maxSize
        ? terms
        : terms.filter((term) => same(term.in, target.in) && same(term.out, target.out));
    bySize.push(
      [...new Map(fitting.map(normal).map((term) => [text(term), term])).values()].filter(
        (term) => sizeOf(term) === size,
      ),
    );
  }
  const variants = bySize
    .flat()
    .filter(
      (term) => same(term.in, target.in) && same(term.out, target.out) && !hasIdle(term, labels),
    );
  return Object.fromEntries(variants.map((term) => [text(term), sizeOf(term)]));
}

/** Its parts are normal already. */
function normal(term) {
  if (term.rule === 'forw' && term.body.rule === 'forw') {
    return forw(term.body.body, union(term.labels, term.body.labels));
  }
  if (!term.parts) return term;
  const bypasses = term.rule === 'par' ? union(...term.parts.map(({ labels = [] }) => labels)) : [];
  const parts = term.parts
    .map((part) => (term.rule === 'par' && part.labels ? part.body : part))
    .flatMap((part) => (part.rule === term.rule ? part.parts : part));
  return term.rule === 'seq'
    ? seq(parts)
    : bypasses.length > 0
      ? forw(par(parts), bypasses)
      : par(parts);
}

function text({ rule, name, parts, body, labels }) {
  if (!parts) return name ?? `${rule}(${text(body)}${labels ? `, {${labels.join(', ')}}` : ''})`;
  return `${rule}(${(rule === 'par' ? parts.map(text).sort() : parts.map(text)).join(', ')})`;
}

const sizeOf = ({ parts, body }) =>
  parts ? parts.reduce((sum, part) => sum + sizeOf(part), 0) : 1 + (body ? sizeOf(body) : 0);

/** Arcs between `place label` pairs. `drop` names the forward paths that are to lose a label. Null if that breaks the typing. */
function wire(term, place, from, to, net, drop) {
  const arcs = (a, b, labels) =>
    net.paths.push(...labels.map((label) => [`${a} ${label}`, `${b} ${label}`]));
  if (term.rule === 'machine') {
    arcs(from, `M${place}<`, term.in);
    arcs(`M${place}>`, to, term.out);
    net.steps.push(
      ...Object.entries(term.makes).map(([a, b]) => [`M${place}< ${a}`, `M${place}> ${b}`]),
    );
    return term;
  }
  if (term.parts) {
    const stop = (at) => (at === 0 ? from : at === term.parts.length ? to : `${place}/${at}`);
    const parts = term.parts.map((part, at) =>
      wire(
        part,
        `${place}.${at}`,
        ...(term.rule === 'par' ? [from, to] : [stop(at), stop(at + 1)]),
        net,
        drop,
      ),
    );
    return parts.every(Boolean) && (term.rule === 'par' ? par(parts) : seq(parts));
  }
  const [entry, exit] = term.rule === 'back' ? [`${place}[`, `${place}]`] : [from, to];
  const body = wire(term.body, `${place}.`, entry, exit, net, drop);
  if (!body) return null;
  if (term.rule === 'back') {
    arcs(from, entry, back(body).in);
    arcs(exit, entry, minus(body.in, back(body).in));
    arcs(exit, to, back(body).out);
    return back(body);
  }
  const labels = term.labels.filter((label) => !drop.includes(`${place} ${label}`));
  net.forwards.push(
    ...labels.map((label) => ({
      key: `${place} ${label}`,
      label,
      addsNothing: body.in.includes(label) && body.out.includes(label),
    })),
  );
  arcs(from, to, labels);
  return forw(body, labels);
}

function netOf(term, drop = []) {
  const net = { paths: [], steps: [], forwards: [] };
  const wired = wire(term, '', 'in', 'out', net, drop);
  return wired && same(wired.in, term.in) && same(wired.out, term.out) && net;
}

function reach(starts, arcs) {
  const reached = new Set(starts);
  for (const node of reached) for (const [from, to] of arcs) if (from === node) reached.add(to);
  return reached;
}

function hasIdle(term, labels) {
  const net = netOf(term);
  const arcs = [...net.paths, ...net.steps];
  const coming = reach(
    term.in.map((label) => `in ${label}`),
    arcs,
  );
  const going = reach(
    term.out.map((label) => `out ${label}`),
    arcs.map(([from, to]) => [to, from]),
  );
  if (
    arcs.some(([from, to]) => !coming.has(from) || !going.has(to)) ||
    net.forwards.some((each) => each.addsNothing)
  ) {
    return true;
  }

  const makers = union(net.paths.flat()).filter((node) => /^(in|M\S*>) /.test(node));
  const connections = ({ paths }) =>
    `${makers.map((maker) =>
      [...reach([maker], paths)]
        .filter((node) => /^(out|M\S*<) /.test(node))
        .sort()
        .join(' '),
    )}`;
  return labels.some((label) =>
    subsets(net.forwards.filter((each) => each.label === label).map(({ key }) => key))
      .slice(1)
      .map((drop) => netOf(term, drop))
      .some((leaner) => leaner && connections(leaner) === connections(net)),
  );
}
