"""What `popscope calibrate` writes: each baseline is a .json of facts and an .npz of arrays."""
