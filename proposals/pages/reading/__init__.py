"""Following cases, consultations and the register, and acting on them."""
