/** What a worker thread of `map` runs. */

import { serve } from "../../threads/remote.ts";
import { MapService } from "./map_service.ts";

serve(new MapService());
