using static Continuation.Tests.Models.Probe;

namespace Continuation.Tests.Models;

public class OdeReaderTests
{
    [Theory]
    [InlineData("-2^2", -4)]
    [InlineData("2**3", 8)]
    [InlineData("8/4/2-1-1", -1)]
    [InlineData("5.+.5+1e1+1.E+2", 115.5)]
    [InlineData("2^-1*4", 2)]
    [InlineData("+2*-3", -6)]
    [InlineData("1<-1", 0)]
    [InlineData("0>-1+2", 0)]
    [InlineData("(1<2)&(2<=2)&(3>2)&(3>=3)&(1==1)&(1!=2)", 1)]
    [InlineData("1+1>1&&0>1||!(2<1)", 1)]
    [InlineData("not(0)+not(3)+(0|2)+(2&0)", 2)]
    [InlineData("if(x>1)then(log(-1))else(if(x)then(3)else(4))", 4)]
    [InlineData("heav(0)+heav(-1)+sign(0)+sign(-3)*4", -3)]
    [InlineData("flr(-1.5)+abs(-7)+max(1,2)*min(3,4)", 11)]
    [InlineData("mod(-1,3)", 2)]
    [InlineData("ln(exp(2))+LOG(exp(3))+log10(1000)", 8)]
    [InlineData("atan2(1,0)/PI", 0.5)]
    [InlineData("sum(1,4)of(i'^2)+sum(1,0)of(1)", 30)]
    [InlineData("sum(1,3)of(sum(1,i')of(i'))", 10)]
    [InlineData("\u22123 \u00D7 2;", -6)]
    public void FormulasMeanWhatTheySay(string formula, double expected)
    {
        Model model = Model.Parse("x'=" + formula);
        Close(expected, AtStart(model)[0]);
        Assert.DoesNotContain(model.Warnings, warning => !warning.Contains("not smooth"));
    }

    [Theory]
    [InlineData("p a=1 b=2, | params c = 3,,e | parm f=4; | num g=5 | n h=6 | x'=a+b+c+e+f+g+h", 21)]
    [InlineData("dx/dt = y | DY/DT=0 | ini X=1 | i y=2 | y(0) = 3", 3)]
    [InlineData("x ' = 1 | dy / dt = 2 | f (a) = a", 1)]
    [InlineData("par a=2, t1=1 | f(a,t,pi)=a+t+pi+g(1) | g(b)=a*b | x'=f(10,20,30)", 62)]
    [InlineData("fact(k)=if(k<2)then(1)else(k*fact(k-1)) | x'=fact(5)", 120)]
    [InlineData("p = 2 | d = 3 | !b=p*4 | x'=p*d+b", 14)]
    [InlineData("x'=1+\\ | 2+\\  # why |   3 # a comment", 6)]
    [InlineData("\" title | % prose | x'=1 | only x | end | d | x'=2 | wiener w | #include <math.h>", 1)]
    [InlineData("par a.b=2, 2a=3, α=4, τ_m=5 | x'=A.B*2a*Α*τ_M", 120)]
    [InlineData("par conductance_total=7 | x'=conductance_total+conductanc", 14)]
    [InlineData("par w[1..3]=[j*2] | x'=w1+w[2]+shift(w1,2)", 12)]
    [InlineData("u[3..1]'=u[j+1]-u[j] | u4=9 | u[1..3](0)=[j]^2/3", 6)]
    [InlineData("x'=[2]+q0 | q[0..1]=[j-3]^2", 11)]
    [InlineData("a1=5 | a2=6 | x'=shift(a1,1) | init x[1...2]=1 | x[1..2]'=0", 6)]
    [InlineData("drive(t)=3+t | x'=drive+drive(1)", 7)]
    [InlineData("#include the leak as well | #Include noise | x'=1 | @ meth=cvode, dt=.1, bell=off, ntst=2,", 1)]
    public void StatementsAreReadInEverySpelling(string text, double expected) => Close(expected, AtStart(Lines(text))[0]);

    [Fact]
    public void ABlockInterleavesItsVariables()
    {
        Model model = Lines("%[1..2] | u[j]'=v[j] | # between | v[j]'=[j] | init v[j]=[j+4] | % | z'=shift(u1,3)");
        Assert.Equal<string>(["u1", "v1", "u2", "v2", "z"], model.Variables);
        Assert.Equal([5, 1, 6, 2, 6], AtStart(model));
        Assert.Empty(model.Warnings);
    }

    [Theory]
    [InlineData("x'=2^3^2", 64, 1, "(2^3)^2", "2^(3^2)")]
    [InlineData("x'=1<2+3", 4, 1, "(1<2)+3", "1<(2+3)")]
    [InlineData("x'=2*3>4", 0, 1, "2*(3>4)", "(2*3)>4")]
    [InlineData("x'=-1>0", -1, 1, "-(1>0)", "(-1)>0")]
    [InlineData("x'=a | par a=1/2", 0.5, 2, "as 0.5", "read 1")]
    [InlineData("x'=a | par a = 2 * b b=pi", 2 * Math.PI, 2, "as 6.28", "read 2")]
    [InlineData("x'=a | par a=1e-0.5", 0.31622776601683794, 2, "as 0.316", "read 1")]
    [InlineData("x'=a | par a=\u22122", -2, 2, "as -2", "read 0")]
    [InlineData("x'=1/a | par a=inf", 1e-150, 2, "1E+150", "infinity")]
    [InlineData("x'=a | par a=10mV", 10, 2, "'10mV'", "as 10")]
    [InlineData("x'=a | par a=8[6,15]", 8, 2, "'[6,15]'", "index")]
    [InlineData("x'=a | par a=1 # a=2", 1, 2, "comment", "parameters")]
    [InlineData("x'=x | x(0)= -65", -65, 2, "as -65", "read 0")]
    [InlineData("x'=x | x(0)=+2", 2, 2, "as +2", "read 0")]
    [InlineData("x'=x | x(0)=2 # note", 2, 2, "before the comment", "read 0")]
    [InlineData("x'=x | x(0)=a | par a=3", 3, 2, "as 3", "read 0")]
    [InlineData("x'=a | a=b+1 | b=2", 3, 2, "current value", "previous evaluation")]
    [InlineData("par b=9 | f(a, b)=a+b | x'=f(1,2)", 3, 2, "argument", "global 'b'")]
    [InlineData("x'=1 | %v'=2", 1, 2, "comment", "'%v'")]
    [InlineData("x'=a3 | a[3..3]=[2*j]", 6, 2, "gives 6", "read 2")]
    [InlineData("x'=a | # \\alpha | par a=2", 2, 2, "join", "stands alone")]
    [InlineData("x'=x | # old \\ | init x=2", 0, 3, "backslash", "not read")]
    [InlineData("x'=x | define this | init x=2", 0, 2, "'define'", "ends the model")]
    [InlineData("x'=1 | b x-x'", 1, 2, "boundary condition", "not used")]
    [InlineData("x'=1 | aux lag=old | old=delay(x,2)", 1, 2, "'lag' is left out", "Delays in outputs are not supported (line 2)")]
    [InlineData("x'=1 | eps y'=x", 1, 2, "skipped", "Divide by its factor: y'=(...)/eps.")]
    [InlineData("x'=1 | a note", 1, 2, "skipped", "'a'")]
    [InlineData("x'=1 | @ meth=dopri", 1, 2, "differential", "map")]
    [InlineData("aux r=abs(x-1) | x'=abs(x)", 0, 2, "not smooth", "kink")]
    public void SurprisesAndTrapsWarnWithTheLineAndBothReadings(string text, double expected, int line, string one, string other)
    {
        Model model = Lines(text);
        Close(expected, AtStart(model)[0]);
        Assert.Contains(model.Warnings, warning => warning.StartsWith($"line {line}:", StringComparison.Ordinal) && warning.Contains(one) && warning.Contains(other));
    }

    [Theory]
    [InlineData("@ total=5 | @ dt=1 total=70", false)]
    [InlineData("@total=70", true)]
    [InlineData("@ total = 70", true)]
    [InlineData("  @ TOTAL=70", true)]
    public void TheTotalTimeIsADefault(string options, bool warns)
    {
        Model model = Lines("x'=1 | " + options);
        Assert.Equal(70, model.TotalTime);
        Assert.Equal(warns ? 1 : 0, model.Warnings.Length);
    }

    [Fact]
    public void OneLetterIsNotTakenForAMisspellingOfAnother() =>
        Assert.EndsWith("Unknown name 'q'.", Assert.Throws<InputException>(() => Lines("par a=1 | x'=q")).Message.Split('\n')[0]);

    [Theory]
    [InlineData("par gNa=1 | x'=-x+gNs", "line 2, column 7: Unknown name 'gNs'. Did you mean 'gNa'?")]
    [InlineData("x'=1+\\ |    tahn(x)", "line 2, column 4: Unknown function 'tahn'. Did you mean 'tanh'?")]
    [InlineData("u[1..12]'=u[j]+u[j-1]", "line 1, column 16: Unknown name 'u0'.")]
    [InlineData("x'=2x", "line 1, column 5: Expected an operator but found 'x'. A product needs a '*'.")]
    [InlineData("x'=(1+x", "line 1, column 4: This '(' is never closed.")]
    [InlineData("x'=x)", "line 1, column 5: This ')' has no matching")]
    [InlineData("x'=x*", "line 1, column 6: Expected a number")]
    [InlineData("x'=max(x)", "'max' takes 2 arguments, not 1")]
    [InlineData("x'=if(x)then(1)", "'else('")]
    [InlineData("x'=a | par a=0,5", "line 2, column 7: '0,5' has a decimal comma")]
    [InlineData("x'=a | par a=", "A value is missing")]
    [InlineData("x'=a | par a=1e999", "not a finite number")]
    [InlineData("par V=1 | v'=0", "line 2, column 1: 'v' is already declared on line 1, as 'V'")]
    [InlineData("volt'=0 | init vlot=1", "no equation. Did you mean 'volt'?")]
    [InlineData("a=b | b=a | x'=a", "in terms of itself")]
    [InlineData("par a=b, b=a | x'=a", "in terms of itself")]
    [InlineData("x'=1\u001B[0m", "column 5: Remove the control character U+001B")]
    [InlineData("par tau=2 | tau x'=-x", "line 2, column 1: A derivative must stand alone on the left. Divide by its factor: x'=(...)/tau.")]
    [InlineData("par C=2 | C*dV/dt=-V", "Divide by its factor: dV/dt=(...)/C.")]
    [InlineData("par phi=2 | phi * w' = -w", "Divide by its factor: w'=(...)/phi.")]
    [InlineData("par C=2 | C dV/dt=-V", "line 2 is not read as an equation. A derivative must stand alone on the left. Divide by its factor: dV/dt=(...)/C.")]
    [InlineData("par eps=2 | eps v'=v-w | w'=v", "Unknown name 'v'. Note that line 2 is not read as an equation.")]
    [InlineData("par R=2, C=1 | R*C*V'=-V", "Divide by its factor: V'=(...)/(R*C).")]
    [InlineData("tau(V)=2 | V'=n | tau(V) dn/dt=-n", "Divide by its factor: dn/dt=(...)/(tau(V)).")]
    [InlineData("x'=-x/tau | tau 5", "line 2, column 1: Expected '=' after 'tau'.")]
    [InlineData("par a=1 | x'=e^(-x)", "Unknown name 'e'. Euler's number has no name: write exp(x) for e^x")]
    [InlineData("x''=-x", "Only first derivatives")]
    [InlineData("x'=shift(x,1)", "1 places after 'x'")]
    [InlineData("%[1..2] | x[j]'=1", "never closed")]
    [InlineData("par a=1", "no differential equation")]
    [InlineData("", "no differential equation")]
    [InlineData("2 | x'=1", "obsolete")]
    [InlineData("#include other.ode | x'=1", "line 1: #include works only")]
    public void MistakesAreNamedWithTheirPlace(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => Lines(text)).Message);

    [Theory]
    [InlineData("wiener w | z'=w", "wiener")]
    [InlineData("y'=normal(0,1)", "Noise (normal)")]
    [InlineData("r=ran(1) | y'=2*r", "Noise (ran)")]
    [InlineData("markov z 2", "Markov")]
    [InlineData("y(t+1)=y", "meth=discrete")]
    [InlineData("y'=delay(x,y)", "Delays that depend on the state")]
    [InlineData("u(t)=int{exp(-t)#u}", "Volterra")]
    [InlineData("y'=int[.5]{y}", "Volterra")]
    [InlineData("volt u=1", "Volterra")]
    [InlineData("special k=sparse(2,1,w,c,x)", "special")]
    [InlineData("export {x} {y}", "export")]
    [InlineData("options my.opt", "options")]
    public void WhatIsNotAnOdeIsRefusedByNameAndLine(string statement, string feature)
    {
        string message = Assert.Throws<InputException>(() => Lines("x'=-x | " + statement)).Message;
        Assert.StartsWith("line 2,", message);
        Assert.Contains(feature, message);
    }
}
