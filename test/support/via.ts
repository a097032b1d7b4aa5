/** The values that send every role of a scenario, or of an example, to `via`. */
export function everyRoleVia(scenario, via) {
  const hasDispatcher = ['factory', 'terminal'].includes(scenario.plant?.kind ?? scenario);
  if (scenario.plant?.kind === 'flow') return { 'controllers.router.via': via };
  const robots = scenario.plant?.motionCells ? ['robot'] : [];
  const roles = hasDispatcher ? ['dispatcher'] : ['hub', 'cell', ...robots];
  return Object.fromEntries(roles.map((role) => [`controllers.${role}.via`, via]));
}

export const asFlags = (set) =>
  Object.entries(set).flatMap(([path, value]) => ['--set', `${path}=${JSON.stringify(value)}`]);
