// A recording of a table, with each system's events beside the reference's.
import { isError } from "./events.js";
import { startPlayer } from "./player.js";

startPlayer("error", isError);
