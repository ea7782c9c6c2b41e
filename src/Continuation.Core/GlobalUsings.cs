// Four doubles worked on at once. The width is fixed, so that data has one layout on every processor.
global using Lanes = System.Runtime.Intrinsics.Vector256<double>;
