export function optional(description: string): { nullable: true; description: string } {
  return { nullable: true, description };
}
