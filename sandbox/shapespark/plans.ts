export interface Plan {
  sceneCountLimit: number;
  /** Maps each add-on to the number of scenes that one of it adds to the limit. */
  addons: Map<string, number>;
}

export interface Subscription {
  plan: string;
  active: boolean;
  /** This is the plan's last valid day, as YYYY-MM-DD. */
  expirationDate?: string;
  addons: { name: string; count: number }[];
}

export const defaultPlan = 'standard';

/** Plan and add-on names differ from one of Shapespark's clients to the next: these are ours. */
export function demoPlans(): Map<string, Plan> {
  const addons = new Map([['extra-scenes', 5]]);
  return new Map([
    ['trial', { sceneCountLimit: 1, addons: new Map<string, number>() }],
    ['starter', { sceneCountLimit: 3, addons }],
    ['standard', { sceneCountLimit: 50, addons }],
    ['perpetual', { sceneCountLimit: 100, addons: new Map<string, number>() }],
  ]);
}

export function daysUntil(date: string): number {
  return Math.ceil((Date.parse(date) - Date.now()) / 86_400_000) || 0;
}

export function isActive({ active, expirationDate }: Subscription): boolean {
  return active && (expirationDate === undefined || daysUntil(expirationDate) >= 0);
}

export function sceneLimit(plans: Map<string, Plan>, { plan, addons }: Subscription): number {
  const terms = plans.get(plan);
  return addons.reduce(
    (limit, { name, count }) => limit + count * (terms?.addons.get(name) ?? 0),
    terms?.sceneCountLimit ?? 0,
  );
}
