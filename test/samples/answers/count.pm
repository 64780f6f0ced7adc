dtmc
module count
  n : int;
  done : bool;
  [] !done -> 1/2:(n'=n+1) + 1/2:(done'=true);
  [] done -> true;
endmodule
