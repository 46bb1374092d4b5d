/** The entry point of a worker thread of `map`. */

import { serve } from "../../threads/remote.ts";
import { MapService } from "./map_service.ts";

serve(new MapService());
