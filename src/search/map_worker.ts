/** What a worker thread of `map` runs. */

import { serve } from "../threads/remote.ts";
import { mapService } from "./chunk_mapper.ts";

serve(mapService());
