import { describeConduct } from './conduct.js';
import { describeFiles } from './files.js';
import { describeNotes } from './notes.js';
import { describePeople } from './people.js';
import { describeProjects } from './projects.js';
import { useWorld } from './world.js';

/** Declares the tests of every operation, over one gateway. */
export function describeCintoo() {
  const world = useWorld();
  describePeople(world);
  describeProjects(world);
  describeFiles(world);
  describeNotes(world);
  describeConduct(world);
  return world;
}
