import { actAsOwner } from "./api.js";

actAsOwner();
